// Orders parts of a graph by approximate minimum fill (Rothberg and Eisenstat), on the quotient
// graph of Amestoy, Davis and Duff's minimum degree. The neighbours of a part are its halo: they
// count, but are eliminated later (Pellegrini, Roman and Amestoy).
#pragma once

#include "base/graph.hpp"
#include "base/limits.hpp"
#include "base/random.hpp"

namespace td {

// A score is a mix of the degree and the side of a clique with the fill, plus a share of the
// height.
struct FillScore {
  double degree_share;
  double twin_power;  // the fill is divided by this power of the vertices that go together
  double height_weight;
  double noise;
};

// Part i is members[starts[i]] to members[starts[i + 1]]. Returns `members` with each part in its
// order, children first. With `stages` for the vertices, each run of members with the same one
// stays in its place. When the meter runs out, the rest keep the order that they have.
Ints minimum_fill_order(const Graph& graph, IntSpan members, IntSpan starts, IntSpan stages,
                        FillScore score, int threads, Random& random, Meter& meter);

}  // namespace td
