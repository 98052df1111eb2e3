// Moves vertices from one branch set to the next, at random. A move must keep every edge of the
// minor and every floor, so the minor never gets shallower. Now and then it gains one of those.
#pragma once

#include "base/random.hpp"
#include "lower/floor_search.hpp"

namespace td {

// Uses the meter's whole allowance. `sets` covers the host, and the sets keep their numbers.
Ints shifted_sets(FloorSearch& floors, IntSpan sets, Random& random, Meter& meter);

}  // namespace td
