// The branching over Y of the paper's section 3.2, which finds the problematic minimal trees.
#pragma once

#include <functional>

#include "base/limits.hpp"
#include "fgp/word_graph.hpp"

namespace td {

// The tree-depth of a connected set, or `cap` if that is less.
using CappedDepth = std::function<int(Set set, int cap)>;

struct BranchSizes {
  int small, max_q, max_y;
};

struct BranchingOutcome {
  bool complete = true;
  int64_t branches = 0;  // those that were tried and pass the sanity checks
  int weight = 0;        // the least mu(sigma) below the given bound, or else that bound
  Set path = 0;          // the Z that has this weight, or nothing
};

// Tries every Y whose least vertex is `first` and that could beat `bound`. first = n is the empty
// Y.
BranchingOutcome branch(const FullWordGraph& graph, const CappedDepth& depth, BranchSizes sizes,
                        int first, int bound, Meter& meter);

}  // namespace td
