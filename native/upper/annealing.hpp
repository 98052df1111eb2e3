// Simulated annealing on an elimination tree.
#pragma once

#include "base/graph.hpp"
#include "base/limits.hpp"
#include "base/random.hpp"

namespace td {

struct AnnealingOptions {
  double softness;  // see bag_tree.hpp; it is raised if the weights would overflow
  double heat;      // the first temperature, in levels; it falls evenly to 0
  double focus;  // 0: all vertices are tried alike; 1: in proportion to their share of the weight
  int target;    // stop at this depth
};

// Cools over the meter's whole allowance, and returns the order (children first) of the best tree
// that it saw. `graph` is connected and `parents` is a valid tree for it.
Ints anneal(const Graph& graph, IntSpan parents, const AnnealingOptions& options, Random& random,
            Meter& meter);

}  // namespace td
