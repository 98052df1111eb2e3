// Turns the cuts of a cell tree into separators: each is the least one within a band around its
// cut.
#pragma once

#include "upper/cell_tree.hpp"

namespace td {

// Every vertex must be in a cell. Afterwards no edge joins two branches, and a cut is the number of
// vertices in its node. A band reaches `width` vertices into each side.
void make_separators(const Graph& graph, std::span<const float> weights, CellTree& tree, int width,
                     int threads, Random& random, Meter& meter);

}  // namespace td
