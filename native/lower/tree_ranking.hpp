// Optimal vertex ranking of trees in linear time (Schäffer, 1989), applied to all that hangs.
//
// A rank is visible from a vertex if some path leads to it through lower ranks only. Each subtree
// is ranked so that the set of ranks visible from its root, read as a binary number, is least.
#pragma once

#include "base/graph.hpp"

namespace td {

// Returns two numbers for each vertex: that set, with bit r - 1 for rank r, whose lowest bit is the
// vertex's own rank; and whether the vertex is in the 2-core.
std::vector<int64_t> rank_hanging_trees(const Graph& graph);

}  // namespace td
