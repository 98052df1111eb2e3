// The skeleton of a graph: what is left once the vertices that no cut needs are eliminated.
//
// Eliminating v makes a clique of its neighbours. A separator through v that leaves just one of
// them on some side can take that one instead, at no cost. So v is needed only if two of its
// neighbours have no edge to two others. Chains, trees and most crossings of a road network go.
#pragma once

#include "base/graph.hpp"
#include "base/limits.hpp"
#include "base/random.hpp"
#include "base/team.hpp"

namespace td {

struct Skeleton {
  Ints eliminated;  // children first
  Graph graph;      // on the other vertices, in ascending order
  Ints ranks;       // for those; eliminating low ranks first gives a forest much like `parents`
};

// No eliminated vertex gets a subtree higher than `max_height`, or more than `max_degree`
// neighbours. `parents` is a forest for the graph, or empty if no ranks are wanted.
Skeleton skeleton_of(const Graph& graph, IntSpan parents, int max_height, int max_degree, Team team,
                     Meter& meter);

}  // namespace td
