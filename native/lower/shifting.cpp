#include "lower/shifting.hpp"

#include <unordered_map>

namespace td {
namespace {

class Shifting {
 public:
  Shifting(FloorSearch& floors, IntSpan sets, Meter& meter)
      : floors_(floors),
        host_(floors.host()),
        meter_(meter),
        sets_(sets.begin(), sets.end()),
        members_(members_of_sets(host_, sets)),
        heights_(floors.of_sets(sets, meter)),
        stays_(host_.size()) {
    for (int v = 0; v < host_.size(); ++v) {
      for (int u : host_[v]) {
        if (sets_[v] < sets_[u]) ++links(sets_[v], sets_[u]);
      }
    }
    meter.spend(10 * host_.targets.size());
  }

  // Tries to move v to the set of its neighbour, with all that v parts from some other member.
  void attempt(int v, int neighbour, Random& random) {
    meter_.spend(15);
    const int from = sets_[v];
    const int to = sets_[neighbour];
    if (from == to) return;
    const int anchor = members_[from][random.below(members_[from].size())];
    if (anchor == v) return;
    part_at(v, anchor);
    const bool is_made = move_all(to) && floors_.of(staying_, meter_) >= heights_[from];
    if (!is_made) {
      move_all(from);
      return;
    }
    members_[from] = staying_;
    const size_t middle = members_[to].size();
    members_[to].insert(members_[to].end(), moving_.begin(), moving_.end());
    std::ranges::inplace_merge(members_[to], members_[to].begin() + middle);
    heights_[to] = std::max(heights_[to], floors_.of(members_[to], meter_));
  }

  const Ints& sets() const { return sets_; }

 private:
  // The edges of the host between two sets.
  int& links(int a, int b) { return links_[int64_t{std::min(a, b)} << 32 | std::max(a, b)]; }

  // What the anchor reaches in its set without v stays, and the rest is to move.
  void part_at(int v, int anchor) {
    const int set = sets_[v];
    stays_[anchor] = true;
    staying_.assign(1, anchor);
    for (size_t head = 0; head < staying_.size(); ++head) {
      meter_.spend(10 + 3 * host_.degree(staying_[head]));
      for (int u : host_[staying_[head]]) {
        if (u == v || sets_[u] != set || stays_[u]) continue;
        stays_[u] = true;
        staying_.push_back(u);
      }
    }
    staying_.clear();
    moving_.clear();
    for (int u : members_[set]) (std::exchange(stays_[u], false) ? staying_ : moving_).push_back(u);
  }

  // Returns whether the minor has kept all its edges.
  bool move_all(int to) {
    const int from = sets_[moving_[0]];
    std::vector<const int*> lowered;
    for (int v : moving_) sets_[v] = kOnTheWay;
    for (int v : moving_) {
      meter_.spend(20 * host_.degree(v));
      for (int u : host_[v]) {
        const int other = sets_[u];
        if (other == kOnTheWay) continue;
        if (other != to) ++links(to, other);
        if (other != from) lowered.push_back(&--links(from, other));
      }
    }
    for (int v : moving_) sets_[v] = to;
    return std::ranges::all_of(lowered, [](const int* count) { return *count > 0; });
  }

  static constexpr int kOnTheWay = -1;

  FloorSearch& floors_;
  const Graph& host_;
  Meter& meter_;
  Ints sets_;
  std::vector<Ints> members_;
  Ints heights_;
  std::unordered_map<int64_t, int> links_;
  std::vector<uint8_t> stays_;
  Ints staying_, moving_;
};

}  // namespace

Ints shifted_sets(FloorSearch& floors, IntSpan sets, Random& random, Meter& meter) {
  require_in_range(sets, 0, floors.host().size());
  Shifting shifting(floors, sets, meter);
  const Ints ends = edges_of(floors.host());
  while (!ends.empty() && !meter.exhausted()) {
    const int end = random.below(ends.size());
    shifting.attempt(ends[end], ends[end ^ 1], random);
  }
  return shifting.sets();
}

}  // namespace td
