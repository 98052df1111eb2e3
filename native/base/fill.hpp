// The filled graph of an elimination order: that of its Cholesky factor.
#pragma once

#include "base/graph.hpp"

namespace td {

// For each vertex, one more than the number of its higher neighbours in the filled graph. It takes
// near-linear time, by the method of Gilbert, Ng and Peyton. `parents` is an elimination forest
// with connected subtrees. Vertices count by their weights.
Ints column_counts(const Graph& graph, IntSpan parents);

// The bags of a tree decomposition, a few at a time, in memory that is linear in the graph.
//
// A bag is a connected group of the forest's vertices with the higher neighbours of its top. With
// infinite `slack` these are the maximal cliques of the filled graph. Otherwise a group also joins
// its parent while it has more than `slack` higher neighbours for each vertex of its own.
class Bags {
 public:
  Bags(const Graph& graph, IntSpan parents, IntSpan counts, double slack);

  // The members of the next bags, each followed by -1: at least `least` numbers, or all the rest.
  Ints take(size_t least);

  Ints sizes;
  Ints parents;  // -1 for the last

 private:
  const Graph& graph_;
  Ints places_;               // in an order with children first
  Ints starts_, members_;     // of each group, with its top last
  std::vector<Ints> passed_;  // to each group: the higher neighbours of those below it
  Ints seen_by_;
  int next_ = 0;
};

}  // namespace td
