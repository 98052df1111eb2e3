// The filled graph of an elimination order: that of its Cholesky factor.
#pragma once

#include "core/graph.hpp"

namespace td {

// For each vertex, one more than the number of its higher neighbours in the filled graph. It takes
// near-linear time, by the method of Gilbert, Ng and Peyton. `parents` is an elimination forest
// with connected subtrees.
Ints column_counts(const Graph& graph, IntSpan parents);

// The maximal cliques of the filled graph, as one tree.
struct CliqueTree {
  Ints sizes, members;
  Ints parents;  // -1 for the root
};
CliqueTree clique_tree(const Graph& graph, IntSpan parents);

}  // namespace td
