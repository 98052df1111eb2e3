// Long paths and cycles. Each length is attained, so stopping early is safe.
#pragma once

#include "base/graph.hpp"
#include "base/limits.hpp"

namespace td {

// The numbers of vertices on a path and on a cycle (or 0) that depth-first searches find.
std::pair<int, int> long_path_and_cycle(const Graph& graph, Meter& meter);

}  // namespace td
