// Multilevel edge bisection: contract, cut the small graph, and refine by moves on the way back
// (Hendrickson and Leland; Karypis and Kumar), with Fiduccia and Mattheyses' passes.
//
// An edge weighs less the higher the degree of its ends, so that the edge cut approximates the
// vertex cut that covers it.
#pragma once

#include "core/graph.hpp"
#include "core/limits.hpp"
#include "core/random.hpp"
#include "upper/cut_score.hpp"

namespace td {

using Sides = std::vector<uint8_t>;

// Returns 0 or 1 for each vertex of a connected graph.
Sides bisect(const Graph& graph, std::span<const float> weights, CutScore score, Random& random,
             Meter& meter);

}  // namespace td
