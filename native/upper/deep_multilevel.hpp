// A dissection from one contraction sequence. The graph is contracted once, and a cell tree grows
// and is annealed on the way back, as in deep multilevel partitioning (Gottesbüren, Heuer, Sanders,
// Schulz and Seemaier). Its cuts then become separators, which are annealed in their turn.
#pragma once

#include "upper/cell_tree.hpp"

namespace td {

struct MultilevelOptions {
  double softness;       // the greatest height is smoothed over this share of itself
  double degree_weight;  // see coarsening.hpp
  int cell_size;         // a cell is split once it has more vertices than this on some level,
  int leaf_size;         // unless it has fewer than this of the graph's own
  int greedy_below;      // smaller parts are eliminated greedily
  int sweeps;            // of annealing the cuts on the graph itself; smaller levels get more
  int rework_size;       // subtrees are grown afresh while they have at most this many vertices,
  double rework;         // the whole tree this many times
  int band;              // how far a flow may move the top cut
  int polish;            // sweeps of annealing the separators
  double polish_heat;
  double grow_until, polish_until;  // after this much work, only what must be is done
  Team team;
};

// Returns all the vertices, children first. When the meter runs out, the rest is done crudely.
Ints multilevel_order(const Graph& graph, const MultilevelOptions& options, Random& random,
                      Meter& meter);

}  // namespace td
