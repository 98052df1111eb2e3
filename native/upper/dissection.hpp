// Nested dissection: put a small, balanced separator on top, and go on in each component.
#pragma once

#include "base/graph.hpp"
#include "base/limits.hpp"
#include "base/random.hpp"
#include "base/team.hpp"
#include "upper/cut_score.hpp"

namespace td {

struct DissectionOptions {
  CutScore score;
  double degree_weight;     // 0: balance vertices; 1: balance the edges beyond those of a tree
  double attempts;          // cuts tried at the top; smaller parts get fewer
  double runs;              // of the coarse levels in each of those; likewise
  double multilevel_share;  // of the attempts; the others start from two random vertices
  int greedy_below;         // smaller parts are eliminated greedily
  int harmless;             // and so are larger ones, if that keeps them above this level
  Team team;
};

// Returns all the vertices, children first. When the meter runs out, the rest is done crudely.
Ints dissection_order(const Graph& graph, const DissectionOptions& options, Random& random,
                      Meter& meter);

}  // namespace td
