// The paper's td* (equation 2), evaluated only on the states that a question leads to.
//
// A question is "is td*(S) at most k?". Both bounds of each state are remembered, so a state is
// expanded at most once for each k, and the worst case is that of the full table.
#pragma once

#include <optional>

#include "fgp/obstacles.hpp"
#include "fgp/roots.hpp"
#include "fgp/state_memo.hpp"

namespace td {

class LazyTable {
 public:
  static constexpr int kInfinite = 127;

  // States have at most `small` vertices or neighbours. With small = n this is A_0, and td* is td.
  LazyTable(const Graph& graph, int small, std::shared_ptr<Limits> limits);

  // For a connected set. No answer if the meter ran out; asking again goes on from there.
  std::optional<bool> at_most(Set state, int k, Meter& meter);

  // The tree-depth of a connected set of any size, or `cap` if that is less.
  std::optional<int> depth(Set set, int cap, Meter& meter);

  // What is known so far: td >= floor, and lower <= td* <= upper.
  int floor(Set state) const;
  int lower(Set state) const;
  int upper(Set state) const;

  // A state whose upper bound is finite, parents first, in an order that attains that bound.
  Ints order(Set state) const;

  size_t states() const { return memo_.size() + (naive_ ? naive_->states() : 0); }
  const FullWordGraph& graph() const { return graph_; }

 private:
  // A no comes with an obstacle of depth k + 1, unless it rests on a set outside S_eps.
  struct Answer {
    bool yes;
    Set obstacle = 0;
  };
  struct Paused {};

  LazyTable(FullWordGraph graph, int small, std::shared_ptr<Limits> limits);
  Answer ask(Set state, int k, const Roots* above = nullptr);
  Answer expand(Set state, int k, const Roots* above);
  Answer ask_components(Set set, int k, const Roots& above);
  void note_failure(Set state, int k, Set obstacle);
  void note_root(Set state, int root);
  StateEntry& entry_of(Set state);
  Set connected_hull(Set part, Set state) const;

  FullWordGraph graph_;
  const int t_;
  std::shared_ptr<Limits> limits_;
  StateMemo memo_;
  std::vector<RecentObstacles> recent_;
  std::unique_ptr<LazyTable> naive_;  // A_0, for the one large R_j of a branch
  Meter* meter_ = nullptr;
};

}  // namespace td
