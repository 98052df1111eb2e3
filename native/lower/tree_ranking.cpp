#include "lower/tree_ranking.hpp"

#include <bit>

namespace td {

std::vector<int64_t> rank_hanging_trees(const Graph& graph) {
  const int n = graph.size();
  Ints degree(n), leaves;
  std::vector<uint32_t> once(n), twice(n);  // the ranks visible in one and in two of its children
  std::vector<int64_t> result(2 * size_t(n), 1);
  // The root must outrank whatever two children show, and differ from all that any shows. Adding
  // one to the bits finds the least such rank, and clears the ranks that it hides.
  auto visible = [&](int v) { return (once[v] | ((1u << std::bit_width(twice[v])) - 1)) + 1; };
  for (int v = 0; v < n; ++v) {
    if ((degree[v] = graph.degree(v)) <= 1) leaves.push_back(v);
  }
  for (size_t head = 0; head < leaves.size(); ++head) {
    const int v = leaves[head];
    result[2 * v + 1] = 0;
    for (int u : graph[v]) {
      if (!result[2 * u + 1]) continue;
      twice[u] |= once[u] & visible(v);
      once[u] |= visible(v);
      if (--degree[u] == 1) leaves.push_back(u);
    }
  }
  for (int v = 0; v < n; ++v) result[2 * v] = visible(v);
  return result;
}

}  // namespace td
