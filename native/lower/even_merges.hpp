// A sequence of contractions that aims at floors as well as at edges.
//
// The vertex of least rank has all its neighbours above it, so its degree and its floor add up to a
// lower bound. Each step contracts a vertex for which that is low. The logarithm of a set's size
// stands for its floor, so the sets grow evenly, and a long path is halved again and again.
#pragma once

#include "base/graph.hpp"
#include "base/limits.hpp"
#include "base/random.hpp"

namespace td {

struct MergeCosts {
  double doubling;  // a set of twice the size counts as so many more neighbours
  double shared;    // in a partner, for each neighbour that the two share
  double partner;   // and for each neighbour that it has or counts as having
};

// Two vertices for each step, until each of the connected `sets` is one vertex.
Ints even_merges(const Graph& graph, IntSpan sets, const MergeCosts& costs, Random& random,
                 Meter& meter);

}  // namespace td
