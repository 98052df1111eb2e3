// Follows the walks of a routing certificate and adds up the loads. It shares nothing with the
// search.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/graph.hpp"

namespace td {

// A walk starts at its source. Each step is a number in base 128, least digit first, in which the
// top bit of a byte says that more follow. Step j > 0 goes on to the j-th neighbour, and step 0
// goes back. Going back from the source ends the walk. The route to a sink is the trail at its
// first visit.
//
// Throws unless there is one walk for each source and it reaches every sink. The weights must not
// be negative, and the product of their sums must be below 2^40, so that no load can overflow.
std::vector<int64_t> route_loads(const Graph& graph, IntSpan sources, IntSpan source_weights,
                                 IntSpan sink_weights, std::span<const uint8_t> steps);

}  // namespace td
