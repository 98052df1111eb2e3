// Rooted forests as arrays of parents, with -1 for a root. Nothing here recurses.
#pragma once

#include <optional>
#include <utility>

#include "base/graph.hpp"

namespace td {

// The number of vertices on the path from the root, or 0 for a vertex that reaches no root.
// With `weights`, here and below, each vertex counts so many times.
Ints levels_of(IntSpan parents, IntSpan weights = {});

// The same, and quicker, for an `order` that lists children before parents.
Ints levels_by_order(IntSpan parents, IntSpan order, IntSpan weights);

// The number of vertices on the longest path down from each vertex.
Ints heights_of(IntSpan parents, IntSpan weights = {}, IntSpan floors = {});

// The vertices in depth-first order, so that every subtree is a run that starts with its root.
Ints preorder_of(IntSpan parents);

Ints subtree_sizes_of(IntSpan parents);

// An edge whose ends are not ancestor and descendant, if there is one.
std::optional<std::pair<int, int>> uncovered_edge(const Graph& graph, IntSpan parents);

// The elimination forest in which `order` lists children before parents. Its subtrees are
// connected, and no valid forest that agrees with the order puts any vertex higher.
Ints forest_from_order(const Graph& graph, IntSpan order);

}  // namespace td
