#include "lower/contraction.hpp"

#include <algorithm>
#include <numeric>

namespace td {
namespace {

// Rows are tidied only when read, so that a contraction does not touch the rows of hubs.
class ContractedGraph {
 public:
  ContractedGraph(const Graph& graph, Meter& meter)
      : meter_(meter), rows_(graph.size()), merged_into_(graph.size()), seen_(graph.size()) {
    std::iota(merged_into_.begin(), merged_into_.end(), 0);
    for (int v = 0; v < graph.size() && !meter.exhausted(); ++v) {
      rows_[v].assign(graph[v].begin(), graph[v].end());
      meter.spend(30 + graph.degree(v));
    }
  }

  // The neighbours of v, which are also marked until the next call.
  const Ints& mark_neighbours(int v) {
    seen_[v] = ++stamp_;
    // In a long row the processor reads ahead, and guesses the branches.
    meter_.spend(30 + 2 * rows_[v].size() + 2 * std::min<size_t>(rows_[v].size(), 64));
    size_t kept = 0;
    for (int u : rows_[v]) {
      while (merged_into_[u] != u) u = merged_into_[u] = merged_into_[merged_into_[u]];
      if (std::exchange(seen_[u], stamp_) != stamp_) rows_[v][kept++] = u;
    }
    rows_[v].resize(kept);
    return rows_[v];
  }
  bool is_marked(int v) const { return seen_[v] == stamp_; }

  void contract(int v, int into) {
    merged_into_[v] = into;
    rows_[into].insert(rows_[into].end(), rows_[v].begin(), rows_[v].end());
    rows_[v] = Ints();
  }

 private:
  Meter& meter_;
  std::vector<Ints> rows_;
  Ints merged_into_;
  std::vector<int64_t> seen_;
  int64_t stamp_ = 0;
};

// Of a few neighbours of low degree, the one that shares the fewest neighbours with their centre.
// It is -1 if all are hubs.
int best_partner(ContractedGraph& minor, Ints& around, const Ints& degree, size_t partners) {
  const size_t tried = around.size() <= 2 ? 1 : std::min(around.size(), partners);
  std::partial_sort(around.begin(), around.begin() + tried, around.end(),
                    [&](int a, int b) { return degree[a] < degree[b]; });
  std::pair<int, int> best = {INT32_MAX, -1};
  for (size_t i = 0; i < tried && best.first > 1; ++i) {
    if (degree[around[i]] > 200 + 10 * std::ssize(around)) break;
    if (tried == 1) return around[0];
    minor.mark_neighbours(around[i]);
    const int shared =
        std::count_if(around.begin(), around.end(), [&](int u) { return minor.is_marked(u); });
    if (shared < best.first) best = {shared, around[i]};
  }
  return best.second;
}

}  // namespace

Ints contraction_steps(const Graph& graph, int partners, Meter& meter) {
  const int n = graph.size();
  ContractedGraph minor(graph, meter);
  Ints degree(n), around;
  std::vector<Ints> buckets;
  size_t least = 0;
  // A filed degree is at most the true one, so the least of them bounds the minimum degree.
  auto file = [&](int v, int new_degree) {
    new_degree = std::max(0, new_degree);
    if (new_degree >= std::ssize(buckets)) buckets.resize(new_degree + 1);
    buckets[degree[v] = new_degree].push_back(v);
    least = std::min<size_t>(least, new_degree);
    meter.spend(12);
  };
  for (int v = n - 1; v >= 0; --v) file(v, graph.degree(v));

  Ints steps;
  for (int left = n; left > 1 && !meter.exhausted();) {
    while (buckets[least].empty()) ++least;
    const int v = buckets[least].back();
    buckets[least].pop_back();
    if (degree[v] != int(least)) continue;
    around = minor.mark_neighbours(v);
    if (around.size() > least) {
      file(v, around.size());
      continue;
    }
    steps.insert(steps.end(), {v, std::exchange(degree[v], -1), -1});
    --left;
    meter.spend(16 * around.size());  // for choosing a partner and joining their rows
    if (around.empty()) continue;
    const bool hurry = meter.left() < meter.allowance() / 2;
    const int into = hurry ? -1 : best_partner(minor, around, degree, partners);
    if (into < 0) {
      // Counting the shared neighbours would take too long, so all are taken to be shared.
      for (int u : around) file(u, degree[u] - 1);
      minor.contract(
          v, steps.back() = *std::min_element(around.begin(), around.end(),
                                              [&](int a, int b) { return degree[a] < degree[b]; }));
      continue;
    }
    minor.mark_neighbours(into);
    int gained = -1;
    for (int u : around) {
      if (u != into) minor.is_marked(u) ? file(u, degree[u] - 1) : void(++gained);
    }
    minor.contract(v, steps.back() = into);
    file(into, degree[into] + gained);
  }
  return steps;
}

}  // namespace td
