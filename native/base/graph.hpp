// A simple undirected graph on 0..n-1 in compressed sparse rows. It never changes once built.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "base/vector.hpp"

namespace td {

using Ints = Vector<int32_t>;
using IntSpan = std::span<const int32_t>;

struct Graph {
  Ints offsets = {0};
  Ints targets;
  // How many twins each vertex stands for, or empty for one each. Only the heuristics heed them.
  Ints weights = {};
  // The least height that each vertex may have, or empty for 1 each. The annealer and the bottom-up
  // search heed them.
  Ints floors = {};

  int floor(int v) const { return floors.empty() ? 1 : floors[v]; }
  int weight(int v) const { return weights.empty() ? 1 : weights[v]; }
  int weight_of(IntSpan vertices) const {
    int sum = 0;
    for (int v : vertices) sum += weight(v);
    return sum;
  }
  int total_weight() const {
    return weights.empty() ? size() : std::accumulate(weights.begin(), weights.end(), 0);
  }
  int size() const { return static_cast<int>(offsets.size()) - 1; }
  int64_t edge_count() const { return targets.size() / 2; }
  int degree(int v) const { return offsets[v + 1] - offsets[v]; }
  IntSpan operator[](int v) const {
    return {targets.data() + offsets[v], static_cast<size_t>(degree(v))};
  }
};

// Unless these two are inlined at once, GCC takes them for functions that do nothing.
[[gnu::always_inline]] inline void prefetch([[maybe_unused]] const void* address) {
#ifdef __GNUC__
  __builtin_prefetch(address, 1);
#endif
}

// For a loop that is at vertices[i], and reads each vertex's row and its neighbours' `values`. In a
// large graph those are three misses of the cache in a row, unless they are asked for in time.
[[gnu::always_inline]] inline void fetch_ahead(const Graph& graph, IntSpan vertices, size_t i,
                                               IntSpan values) {
  constexpr size_t kLead = 6;
  constexpr size_t kCached = 50'000;
  if (values.size() < kCached || i + 3 * kLead >= vertices.size()) return;
  prefetch(&graph.offsets[vertices[i + 3 * kLead]]);
  prefetch(graph.targets.data() + graph.offsets[vertices[i + 2 * kLead]]);
  prefetch(&values[vertices[i + kLead]]);
  for (int u : graph[vertices[i + kLead]]) prefetch(&values[u]);
}

// `ends` holds two vertices for each edge. Loops and repeats are dropped, and rows are sorted.
Graph graph_from_edges(int size, IntSpan ends);

// The graph of a matrix in compressed rows. That is quick if they are sorted and symmetric.
Graph graph_from_rows(IntSpan offsets, IntSpan columns);

// The two ends of every edge, the smaller first.
Ints edges_of(const Graph& graph);

// Vertex i of the result is vertices[i].
Graph induced_subgraph(const Graph& graph, IntSpan vertices);

// The graph on 0..size-1 in which each vertex v has become sets[v]. Its rows are sorted.
Graph contracted_graph(const Graph& graph, int size, IntSpan sets);

// The number of each vertex's component, counted in the order of their least vertices.
Ints component_numbers(const Graph& graph);

// All the vertices, one component after another, each in breadth-first order.
Ints breadth_first_order(const Graph& graph);

// The largest entry, or 0 if there is none.
inline int largest_of(IntSpan values) {
  return values.empty() ? 0 : *std::max_element(values.begin(), values.end());
}

// Throws unless every entry is in [least, size).
void require_in_range(IntSpan values, int least, int size);

}  // namespace td
