#include "check/embedded_checker.hpp"

#define CHECKER_WITHOUT_MAIN
#include "../../checker/check.cpp"

namespace td {

struct EmbeddedChecker::State : checker::Run {};

EmbeddedChecker::EmbeddedChecker(int threads, double most_bytes, double most_images)
    : state_(std::make_shared<State>()) {
  state_->threads = threads;
  state_->most_bytes = most_bytes;
  state_->most_images = most_images;
}

std::pair<int, int> EmbeddedChecker::check(const std::string& graph,
                                           const std::string& certificate) {
  std::istringstream first(graph), second(certificate);
  try {
#ifdef FALLBACK_BUILD
    const checker::Bounds bounds = checker::check<2, 16>(first, second, *state_);
#else
    const checker::Bounds bounds = checker::check<2, 3, 6, 16>(first, second, *state_);
#endif
    return {bounds.lower, bounds.upper};
  } catch (const std::system_error&) {
    throw std::bad_alloc();  // there is no room for a thread's stack
  }
}

EmbeddedChecker::KeptSets EmbeddedChecker::trace(const std::string& graph,
                                                 const std::string& certificate,
                                                 double first_limit) {
  const auto kept = std::make_shared<KeptSets>();
  state_->first_limit = first_limit;
  state_->on_kept = [kept](int limit, int height, const checker::Numbers& members) {
    kept->emplace_back(limit, height, members);
  };
  try {
    check(graph, certificate);
  } catch (const std::invalid_argument&) {
    // The induction is about the graphs that have a tree, and those are refused.
  }
  return *kept;
}

void EmbeddedChecker::stop() { state_->is_stopped = true; }
int EmbeddedChecker::height() const { return state_->height; }
int64_t EmbeddedChecker::sets() const { return state_->sets; }
double EmbeddedChecker::fraction() const {
  return std::min(1.0, double(state_->next_bucket) / checker::kBuckets);
}

}  // namespace td
