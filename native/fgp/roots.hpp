// The roots of a state S that may still give td*(S) <= k, and the facts that rule out the others.
#pragma once

#include "fgp/word_graph.hpp"

namespace td {

class Roots {
 public:
  // States have at most t vertices or t neighbours.
  Roots(const FullWordGraph& graph, Set state, int k, int t)
      : graph_(graph),
        state_(state),
        outside_(graph.neighbours(state)),
        possible_(state),
        open_(state) {
    // After this many roots of a path, the rest has too many neighbours unless it has lost some.
    const int room = t - count(outside_) + 1;
    has_room_ = room > 1 || count(state) <= t + 1;
    may_overflow_ = count(state) - room > t && k > room;
  }

  // The roots left to try, and those that could give td <= k if states did not matter.
  Set open() const { return open_; }
  Set possible() const { return possible_; }
  // Once none is possible, any connected superset of this is an obstacle of depth k + 1.
  Set reasons() const { return reasons_; }

  // S is what is left of `above` without its root. Two roots on a path can be swapped, so one that
  // failed there fails here. For td*, the set between the two must still be a state.
  void inherit(const Roots& above) {
    possible_ &= above.possible_;
    open_ &= above.has_room_ ? above.open_ : above.possible_;
    reasons_ = above.reasons_ & state_;
    close_if_unsplittable();
  }

  // An obstacle of depth k must hold the root, or it would be left for k - 1 levels. So must its
  // copy in which a vertex is swapped for an outside one that has all its neighbours there.
  void must_hit(Set obstacle) {
    Set left = possible_ & obstacle;
    Set used = obstacle;
    for (Set rest = left; rest; rest &= rest - 1) {
      Set stand_ins = state_ & ~obstacle;
      for (Set around = graph_.row(first_of(rest)) & obstacle; around && stand_ins;
           around &= around - 1) {
        stand_ins &= graph_.row(first_of(around));
      }
      if (!stand_ins) continue;
      left ^= lowest(rest);
      if (!(stand_ins & (reasons_ | used))) used |= lowest(stand_ins);
    }
    if (left == possible_) return;
    possible_ = left;
    open_ &= left;
    reasons_ |= used;
    close_if_unsplittable();
  }

  void failed(int root) {
    open_ &= ~only(root);
    close_if_unsplittable();
  }

  // The open root whose failure would bring `close_if_unsplittable` nearest.
  int next() const {
    const Set near = graph_.touched(state_ & ~open_);
    const Set far = (may_overflow_ ? state_ | outside_ : state_) & ~near;
    int best = 0;
    for (Set rest = open_ & near ? open_ & near : open_; rest; rest &= rest - 1) {
      const Set row = graph_.row(first_of(rest));
      best = std::max(best, count(row & far) << 12 | count(row & state_) << 6 | first_of(rest));
    }
    return best & 63;
  }

 private:
  // The roots that failed stay out of the path at the top of the tree. If they are connected and
  // touch all of S, that path never comes to a branching. If they touch N(S) as well, each step
  // down it adds a neighbour, until what is left is no state.
  void close_if_unsplittable() {
    if (holds_together(state_ & ~possible_, state_)) {
      reasons_ |= state_ & ~possible_;
      possible_ = open_ = 0;
    } else if (may_overflow_ && holds_together(state_ & ~open_, state_ | outside_)) {
      open_ = 0;
    }
  }

  bool holds_together(Set piece, Set all) const {
    return piece && piece != state_ && !(all & ~piece & ~graph_.touched(piece)) &&
           graph_.first_component(piece) == piece;
  }

  const FullWordGraph& graph_;
  const Set state_, outside_;
  Set possible_;
  Set open_;
  Set reasons_ = 0;
  bool has_room_, may_overflow_;
};

}  // namespace td
