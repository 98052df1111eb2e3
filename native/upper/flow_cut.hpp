// Vertex cuts from one incremental flow, after Hamann and Strasser's FlowCutter.
//
// Two sets of terminals grow towards each other. Whenever the flow between them is maximum, the
// lighter side takes all it can reach and one vertex of its cut. That yields a whole front of size
// against balance, of which the best cut is kept.
#pragma once

#include "base/graph.hpp"
#include "base/limits.hpp"
#include "upper/cut_score.hpp"

namespace td {

// No edge may join the two sets of `terminals`. Side 0 prefers to grow towards low `positions` and
// side 1 towards high ones. The result is empty if the meter runs out before the first cut.
Ints flow_cut(const Graph& graph, std::span<const float> weights, const Ints (&terminals)[2],
              IntSpan positions, CutScore score, Meter& meter);

// A least set of other vertices that parts the terminals: the one nearest to those of side `near`.
// Returns the side of each vertex, with kInCut for the set, or nothing if the meter runs out.
constexpr uint8_t kInCut = 2;
std::vector<uint8_t> least_cut(const Graph& graph, const Ints (&terminals)[2], int near,
                               Meter& meter);

// The number of paths between two vertices that are not adjacent, disjoint but for their ends. It
// is 0 if the meter runs out.
int disjoint_paths(const Graph& graph, int first, int second, Meter& meter);

}  // namespace td
