// Optimal forests for many graphs of a few dozen vertices, in one call.
#pragma once

#include "base/graph.hpp"
#include "base/limits.hpp"

namespace td {

// Takes the graphs in turn until the meter runs out. Returns the parents of them all, one after
// another, and the ticks that each took: -1 where `allowance` was too little.
std::pair<Ints, Ints> quick_forests(const std::vector<const Graph*>& graphs, int64_t allowance,
                                    const std::shared_ptr<Limits>& limits, Meter& meter);

}  // namespace td
