// Moves vertices within a cell tree to lower its height: all the cuts shift together.
//
// A move is judged by the prices of what it changes, at a temperature in proportion to the price of
// the cut that it shifts. Dear cuts are tried more often.
#pragma once

#include "upper/cell_tree.hpp"

namespace td {

struct Cooling {
  int sweeps;   // over the dearest cuts
  double heat;  // at the start, in units of a mean edge or of a vertex
  Team team;
  double until;  // after this much work in the kernel, it cools at once
};

// Every vertex is in a cell, and a cut is a weight of edges.
void anneal_cuts(const CoarseGraph& level, CellTree& tree, const HeightModel& model,
                 Cooling cooling, Random& random, Meter& meter);

// A cut is the number of vertices in its node, and no edge joins two branches.
void anneal_separators(const Graph& graph, std::span<const float> weights, CellTree& tree,
                       const HeightModel& model, Cooling cooling, Random& random, Meter& meter);

}  // namespace td
