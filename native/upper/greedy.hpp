// Bottom-up greedy elimination, after Wrochna's Sallow (arXiv:2006.07050).
//
// It eliminates the vertex with the least mix of fill degree and height so far. No fill edges are
// made: each component of eliminated vertices keeps its neighbourhood, and a vertex is scored again
// only when it reaches the front of the queue.
#pragma once

#include "base/graph.hpp"
#include "base/limits.hpp"
#include "base/random.hpp"

namespace td {

// Returns all the vertices, children first. A score is degree + height_weight * height + a random
// amount up to `noise`. When the meter runs out, the rest follow in the order of their last scores.
Ints greedy_order(const Graph& graph, double height_weight, double noise, Random& random,
                  Meter& meter);

}  // namespace td
