// The recursion of a dissection: put a separator on top, and go on in each component, on any
// thread.
#pragma once

#include <functional>

#include "base/graph.hpp"
#include "base/limits.hpp"
#include "base/random.hpp"

namespace td {

// A connected part of the graph.
struct Piece {
  Graph graph;
  Ints names;     // the vertices' numbers in the whole graph
  int above = 0;  // the vertices of the separators over it
};

// Returns vertices of the piece, or none if it is to be eliminated greedily.
using SeparatorOf = std::function<Ints(Piece& piece, Random& random, Meter& meter)>;

// Returns all the vertices, children first. When the meter runs out, the rest is done crudely.
Ints order_by_separators(const Graph& graph, const SeparatorOf& separator_of, int threads,
                         Random& random, Meter& meter);

// Calls body(vertices) for each component that the separator leaves, in breadth-first order.
template <class Body>
void for_components(const Graph& graph, IntSpan separator, Body body) {
  std::vector<uint8_t> seen(graph.size());
  for (int v : separator) seen[v] = true;
  Ints queue(graph.size() + 1);
  for (int start = 0; start < graph.size(); ++start) {
    if (std::exchange(seen[start], true)) continue;
    size_t size = 0;
    queue[size++] = start;
    for (size_t head = 0; head < size; ++head) {
      for (int u : graph[queue[head]]) {
        // Writing each one and keeping some is quicker than a branch that cannot be predicted.
        queue[size] = u;
        size += seen[u] ? 0 : 1;
        seen[u] = true;
      }
    }
    body(IntSpan(queue.data(), size));
  }
}

}  // namespace td
