// Vertex cuts from one incremental flow, after Hamann and Strasser's FlowCutter.
//
// Two sets of terminals grow towards each other. Whenever the flow between them is maximum, the
// lighter side takes all it can reach and one vertex of its cut. That yields a whole front of size
// against balance, of which the best cut is kept.
#pragma once

#include "core/graph.hpp"
#include "core/limits.hpp"
#include "upper/cut_score.hpp"

namespace td {

// No edge may join the two sets of `terminals`. Side 0 prefers to grow towards low `positions` and
// side 1 towards high ones. The result is empty if the meter runs out before the first cut.
Ints flow_cut(const Graph& graph, std::span<const float> weights, const Ints (&terminals)[2],
              IntSpan positions, CutScore score, Meter& meter);

// The number of paths between two vertices that are not adjacent, disjoint but for their ends. It
// is 0 if the meter runs out.
int disjoint_paths(const Graph& graph, int first, int second, Meter& meter);

}  // namespace td
