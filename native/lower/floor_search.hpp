// Proves floors for the branch sets of one host: lower bounds on the tree-depth of each by itself.
#pragma once

#include "thin/thin_search.hpp"

namespace td {

class FloorSearch {
 public:
  // A floor is the tree-depth, unless finding that takes more than `most_work`.
  FloorSearch(const Graph& host, int64_t most_work, const std::shared_ptr<Limits>& limits)
      : search_(host, limits), tried_(search_.graph(), limits), most_work_(most_work) {}

  const Graph& host() const { return search_.graph(); }

  // `members` is connected, and in ascending order.
  int of(IntSpan members, Meter& meter);
  // `sets` gives each vertex its set, or -1.
  Ints of_sets(IntSpan sets, Meter& meter);
  // Contracts each set to vertices that bear its floor alone. Returns the one that each goes to.
  Ints cores(IntSpan sets, Meter& meter);

 private:
  const Shapes::Known& known_of(IntSpan members, Meter& meter);

  ThinSearch search_;
  Shapes tried_;  // the branch sets so far
  const int64_t most_work_;
  Graph shape_;
};

// The vertices of each set, in ascending order.
std::vector<Ints> members_of_sets(const Graph& graph, IntSpan sets);

}  // namespace td
