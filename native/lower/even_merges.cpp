#include "lower/even_merges.hpp"

#include <cmath>
#include <queue>
#include <stdexcept>
#include <tuple>

namespace td {
namespace {

// Only so many partners are compared, which keeps a step cheap in a dense graph.
constexpr size_t kMostPartners = 24;

class Merging {
 public:
  Merging(const Graph& graph, IntSpan sets, const MergeCosts& costs, Random& random, Meter& meter)
      : sets_(sets),
        costs_(costs),
        random_(random),
        meter_(meter),
        sizes_(graph.size(), 1),
        is_near_(graph.size()),
        filed_(graph.size()) {
    for (int v = 0; v < graph.size(); ++v) rows_.emplace_back(graph[v].begin(), graph[v].end());
    for (int v = 0; v < graph.size(); ++v) file(v);
  }

  Ints run() {
    Ints merges;
    while (!waiting_.empty() && !meter_.expired()) {
      const auto [key, lot, v] = waiting_.top();
      waiting_.pop();
      if (key != filed_[v] || !sizes_[v]) continue;
      const int into = best_partner(v);
      if (into < 0) continue;
      contract(v, into);
      merges.insert(merges.end(), {v, into});
    }
    return merges;
  }

 private:
  double key_of(int v) const { return rows_[v].size() + costs_.doubling * std::log2(sizes_[v]); }

  void file(int v) {
    meter_.spend(80);
    filed_[v] = key_of(v);
    waiting_.emplace(filed_[v], random_.next(), v);
  }

  void mark(int v, bool is_near) {
    for (int u : rows_[v]) is_near_[u] = is_near;
    meter_.spend(rows_[v].size());
  }

  // Returns -1 if v is a whole set already.
  int best_partner(int v) {
    std::vector<std::pair<double, int>> partners;
    for (int u : rows_[v]) {
      if (sets_[u] == sets_[v])
        partners.emplace_back(costs_.partner * filed_[u] + random_.unit() / 100, u);
    }
    if (partners.empty()) return -1;
    std::ranges::sort(partners);
    partners.resize(std::min(partners.size(), kMostPartners));
    mark(v, true);
    for (auto& [cost, u] : partners) {
      cost += costs_.shared * std::ranges::count_if(rows_[u], [&](int w) { return is_near_[w]; });
      meter_.spend(20 + rows_[u].size());
    }
    mark(v, false);
    return std::ranges::min(partners).second;
  }

  void contract(int v, int into) {
    std::erase(rows_[into], v);
    std::erase(rows_[v], into);
    mark(into, true);
    for (int u : rows_[v]) {
      meter_.spend(10 + rows_[u].size() / 2);
      if (is_near_[u]) {
        std::erase(rows_[u], v);
        file(u);
      } else {
        *std::ranges::find(rows_[u], v) = into;
        rows_[into].push_back(u);
      }
    }
    mark(into, false);
    sizes_[into] += std::exchange(sizes_[v], 0);
    file(into);
  }

  using Entry = std::tuple<double, uint64_t, int>;

  const IntSpan sets_;
  const MergeCosts costs_;
  Random& random_;
  Meter& meter_;
  Vector<Ints> rows_;
  Ints sizes_;  // 0 for a vertex that is gone
  Vector<uint8_t> is_near_;
  Vector<double> filed_;  // the key of each vertex's latest entry
  std::priority_queue<Entry, Vector<Entry>, std::greater<>> waiting_;
};

}  // namespace

Ints even_merges(const Graph& graph, IntSpan sets, const MergeCosts& costs, Random& random,
                 Meter& meter) {
  if (std::ssize(sets) != graph.size()) throw std::invalid_argument("not a set for each vertex");
  return Merging(graph, sets, costs, random, meter).run();
}

}  // namespace td
