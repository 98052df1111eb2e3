// A sequence of ever denser minors: a vertex of least degree is contracted into the neighbour with
// which it shares the fewest neighbours (Bodlaender, Koster and Wolle). Stopping early is safe.
#pragma once

#include "base/graph.hpp"
#include "base/limits.hpp"

namespace td {

// Three numbers for each step: the vertex, its degree, which is the least in the minor, and the
// neighbour that takes it in, or -1 if it has none. `partners` neighbours of low degree are
// compared.
Ints contraction_steps(const Graph& graph, int partners, Meter& meter);

}  // namespace td
