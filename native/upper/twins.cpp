#include "upper/twins.hpp"

#include "base/random.hpp"

namespace td {

std::optional<Quotient> merge_twins(const Graph& graph, int largest) {
  const int n = graph.size();
  Vector<uint32_t> codes(n), sums(n);
  for (int v = 0; v < n; ++v) codes[v] = Random(v).next();
  for (int v = 0; v < n; ++v) {
    uint32_t sum = codes[v];
    for (int u : graph[v]) sum += codes[u];
    sums[v] = sum;
  }
  Quotient merged{Ints(n, -1), {}};
  Ints firsts;
  Ints marks(n, -1);
  for (int v = 0; v < n; ++v) {
    if (merged.classes[v] >= 0) continue;
    merged.classes[v] = firsts.size();
    firsts.push_back(v);
    merged.graph.weights.push_back(1);
    for (int u : graph[v]) {
      // The sum only proposes a twin. Its row is then compared.
      if (sums[u] != sums[v] || merged.classes[u] >= 0 || graph.degree(u) != graph.degree(v))
        continue;
      if (std::exchange(marks[v], v) != v) {
        for (int w : graph[v]) marks[w] = v;
      }
      if (std::all_of(graph[u].begin(), graph[u].end(), [&](int w) { return marks[w] == v; })) {
        merged.classes[u] = merged.classes[v];
        ++merged.graph.weights.back();
      }
    }
  }
  if (std::ssize(firsts) > largest) return std::nullopt;
  for (int v : firsts) {
    for (int u : graph[v]) {
      if (firsts[merged.classes[u]] == u) merged.graph.targets.push_back(merged.classes[u]);
    }
    merged.graph.offsets.push_back(merged.graph.targets.size());
  }
  return merged;
}

}  // namespace td
