// Closed twins have the same neighbours, and each other: the unknowns at one point of a mesh, or
// the variables of one clause alone.
//
// In any tree, the higher of two twins can sink to just above the lower, and no level grows. So a
// class of twins can be one vertex, whose weight is the length of its path.
#pragma once

#include <optional>

#include "base/graph.hpp"

namespace td {

struct Quotient {
  Ints classes;  // of each vertex
  Graph graph;
};

// Returns nothing if more than `largest` vertices would be left. The graph has no weights.
std::optional<Quotient> merge_twins(const Graph& graph, int largest);

}  // namespace td
