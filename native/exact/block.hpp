// The subtrees of the bottom-up search, and the rules that discard them.
//
// Think of a tree as a ranking with the ranks 1..k, and give each vertex a cost that grows with the
// least number in its orbit. Call a ranking canonical if it has the least total cost at rank k,
// then at rank k - 1, and so on. A block of height h is a component S of its vertices of rank at
// most h. The vertices of N(S) lie above S with distinct ranks, so |N(S)| <= k - h. Each rule below
// shows a change that lowers the cost at some rank and raises it at none higher. A canonical
// ranking allows no such change, so its blocks pass all these rules together. An automorphism keeps
// the costs, so the images of those blocks pass too, and one block can stand for its whole orbit.
//
// With floors, only the rankings count in which no vertex is below its floor. A change that moves a
// vertex up keeps that, so each rule need only mind the floors of those that it moves down.
//
// Saturation and the centroid rule are of another kind: they look at the rest of the graph. With
// the centroid rule on, blocks are sure to survive only strictly inside a minimal heavy block.
// heavy_parts.hpp shows why that is enough.
#pragma once

#include "exact/heavy_parts.hpp"

namespace td {

template <int W>
struct Block {
  Bits<W> members, boundary;
  // For a boundary vertex w outside tight[r], S + w is known to fit in the same height with w at a
  // rank above r.
  Bits<W> tight[2];
  int16_t root, boundary_size;
  uint16_t lot;  // the same for a whole orbit, and otherwise arbitrary
  bool fresh;    // not known to fit in a smaller height

  // See heavy_parts.hpp.
  int load() const { return 2 * members.count() + boundary_size; }

  // Siblings are put together in falling order of this.
  int precedence() const { return boundary_size << 16 | lot; }

  template <class Map>
  Block mapped(const Bits<W>& new_members, Map map) const {
    Block image{new_members, {}, {}, int16_t(map(root)), boundary_size, lot, fresh};
    boundary.each([&](int v) {
      const int u = map(v);
      image.boundary.add(u);
      for (int r : {0, 1}) image.tight[r].add_if(u, tight[r].has(v));
    });
    return image;
  }
};

// A block that the rules have kept.
template <int W>
struct Survivor {
  Block<W> block;
  Bits<W> parents;  // the boundary vertices that may be its parent
  bool may_follow;  // it may have a sibling that takes precedence
};

// A set that fits in the current height but is no block of a canonical ranking. It is none at a
// greater height either: there it would need no new root, and so be a block already.
template <int W>
struct Discarded {
  Bits<W> members;
};

struct BlockRules {
  bool domination, absorption, saturation;
  // Of the centroid rule, which is off from twice the number of vertices.
  int most_load = INT32_MAX;
};

template <int W>
class BlockFilter {
 public:
  using Set = Bits<W>;

  BlockFilter(const BitGraph<W>& graph, int depth, BlockRules rules, const Ints& costs)
      : all_(graph.all),
        rows_(graph.rows),
        floors_(graph.floors),
        costs_(costs),
        absorption_(rules.absorption),
        most_load_(rules.most_load),
        heavy_parts_(graph, depth, rules.most_load),
        dominators_(graph.size()) {
    if (!rules.domination) return;
    for (int v = 0; v < graph.size(); ++v) {
      Set dominators = Set::first(v);
      rows_[v].each([&](int u) { dominators &= rows_[u] | Set::of(u); });
      dominators.each(
          [&](int u) { dominators_[v].add_if(u, is_cheaper(u, v) && floors_[u] >= floors_[v]); });
      if (dominators_[v].any()) dominated_.add(v);
    }
  }

  // Domination (Ganian et al.; Trimble). If N(v) - w lies in N(w), and w is cheaper and below v,
  // the two can trade places, unless v has the higher floor.
  bool is_dominated(int above, const Set& below) const { return dominators_[above].meets(below); }

  bool is_dominated(const Block<W>& block) const {
    return (block.boundary & dominated_).find([&](int v) {
      return is_dominated(v, block.members);
    });
  }

  // Absorption. Suppose S can take in its boundary vertex w, and perhaps more, without growing
  // higher. If that adds no new boundary, w simply leaves its high rank. If it adds one vertex x,
  // then x moves up to the place of the highest vertex on the path from w to x, which is an
  // ancestor of both. That is a gain if x is the cheapest on the path.
  //
  // Here the block's own masks say what fits. With room below it, w takes along neighbours that are
  // not adjacent to each other, each at its floor.
  bool absorbs(const Block<W>& block) const {
    const Set closed = block.members | block.boundary;
    if (!absorption_) return false;
    return (block.boundary - block.tight[0]).find([&](int w) {
      const int least_rank = std::max(floors_[w], block.tight[1].has(w) ? 1 : 2);
      int exit;
      if (!single_exit(w, closed, least_rank, exit)) return false;
      if (is_cheaper(exit, w)) return true;
      const Set beyond = rows_[exit] - closed;
      return floors_[exit] < least_rank && beyond.count() == 1 && is_cheaper(beyond.least(), w);
    });
  }

  // The same rule where `fits(set)` says what fits, following the one way out for a few steps.
  template <class Fits>
  bool absorbs(const Block<W>& block, Fits fits) const {
    if (!absorption_) return false;
    return block.boundary.find([&](int w) {
      Set grown = block.members;
      Set closed = block.members | block.boundary;
      int at = w;
      for (int step = 0; step < kMostStepsOut; ++step) {
        int exit;
        if (!single_exit(at, closed, INT32_MAX, exit)) break;
        grown |= rows_[at] - closed;
        grown.add(at);
        closed |= rows_[at];
        if (exit >= 0) grown.remove(exit);
        if (is_cheaper(exit, w)) return fits(grown);
        at = exit;
      }
      return false;
    });
  }

  // The centroid rule, for a block with so many spare ancestors.
  bool leaves_heavy_part(const Block<W>& block, int spare, RecentSets<W>& heavy_sets,
                         Meter& meter) const {
    return heavy_parts_.outlast(all_ - block.members - block.boundary, spare, heavy_sets, meter);
  }
  bool expects_heavy_part(const Block<W>& block) const {
    return 2 * (int(rows_.size()) - block.members.count()) - block.boundary_size > most_load_;
  }
  bool is_heavy(const Block<W>& block) const { return block.load() > most_load_; }

  // That rule costs four times as much for each spare ancestor. Up to the first number it is
  // cheaper than storing the block, and up to the second cheaper than using it as a child.
  static constexpr int kSpareTestedAtOnce = 1;
  static constexpr int kMostSpareTested = 3;

 private:
  static constexpr int kMostStepsOut = 4;

  // No vertex at all, which is -1, is the cheapest.
  bool is_cheaper(int u, int v) const { return u < 0 || costs_[u] < costs_[v]; }

  // Whether w has at most one neighbour outside `closed`, not counting dead ends whose floor is
  // below `rank`.
  bool single_exit(int w, const Set& closed, int rank, int& exit) const {
    exit = -1;
    const bool has_second_exit = (rows_[w] - closed).find([&](int y) {
      if (floors_[y] < rank && rows_[y].within(closed)) return false;
      if (exit >= 0) return true;
      exit = y;
      return false;
    });
    return !has_second_exit;
  }

  const Set all_;
  const std::vector<Set>& rows_;
  const Ints& floors_;
  const Ints& costs_;
  const bool absorption_;
  const int most_load_;
  const HeavyParts<W> heavy_parts_;
  std::vector<Set> dominators_;
  Set dominated_;
};

}  // namespace td
