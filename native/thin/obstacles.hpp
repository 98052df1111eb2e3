// An obstacle is a set O of vertices with a proved lower bound b on its tree-depth.
//
// Let a tree of depth d have the separator X on top. Below it, O - X still needs b - |X & O|
// levels, so at most d - b vertices of X lie outside O. That number is the obstacle's slack.
#pragma once

#include "thin/packed_sets.hpp"

namespace td {

class Obstacles : private PackedSets {
 public:
  explicit Obstacles(const std::shared_ptr<Limits>& limits) : PackedSets(limits), bounds_(limits) {}

  using PackedSets::count;
  using PackedSets::has;
  using PackedSets::lies_within;
  using PackedSets::members;
  using PackedSets::size;
  int bound(int obstacle) const { return bounds_[obstacle]; }

  void clear() {
    PackedSets::clear();
    bounds_.clear();
  }

  int add(IntSpan members, int bound) {
    make_room(bounds_, 1);
    bounds_.push_back(bound);
    return PackedSets::add(members);
  }

 private:
  ChargedVector<int> bounds_;
};

}  // namespace td
