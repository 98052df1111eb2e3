// What is known about subgraphs, by their shape: the edges and floors after numbering the vertices
// from 0 in their order. Pieces of a regular strip have the same shape wherever they lie.
#pragma once

#include "thin/packed_sets.hpp"

namespace td {

class Shapes {
 public:
  static constexpr int kNone = -1;

  // Each set is a number in `sets`, or `kNone`.
  struct Known {
    int example;  // some vertices of the graph that have this shape
    int lower = 0;
    int upper = INT32_MAX;
    // These two are numbered as in the shape.
    int obstacle = kNone;   // needs `lower` levels by itself; none stands for all
    int separator = kNone;  // the top of a tree of depth `upper`
  };

  // The graph's rows must be sorted.
  Shapes(const Graph& graph, const std::shared_ptr<Limits>& limits)
      : sets(limits),
        graph_(graph),
        known_(limits),
        slots_(64, Slot(), limits),
        position_(graph.size(), -1) {}

  // Writes the shape of some vertices in ascending order, and returns its number.
  int number_of(IntSpan members, Graph& shape) {
    induce(members, shape);
    const uint32_t hash = hash_of(shape);
    if (10 * known_.size() >= 7 * slots_.size()) grow();
    for (size_t i = hash;; ++i) {
      Slot& slot = slots_[i & (slots_.size() - 1)];
      if (slot.number == kNone) {
        make_room(known_, 1);
        known_.push_back({sets.add(members)});
        slot = {hash, int(known_.size()) - 1};
        return slot.number;
      }
      if (slot.hash == hash && has_shape(slot.number, members, shape)) return slot.number;
    }
  }

  Known& operator[](int number) { return known_[number]; }

  int count() const { return known_.size(); }

  void clear() {
    sets.clear();
    known_.clear();
    std::ranges::fill(slots_, Slot());
  }

  // Some of these members, which have the shape, need so many levels. Both are in ascending order.
  void note_obstacle(int number, IntSpan members, Ints obstacle, int bound) {
    for (int& v : obstacle) v = std::ranges::lower_bound(members, v) - members.begin();
    known_[number].obstacle = obstacle.size() < members.size() ? sets.add(obstacle) : kNone;
    known_[number].lower = bound;
  }

  // Those of the members that need `known.lower` levels by themselves.
  Ints obstacle_in(const Known& known, IntSpan members) const {
    if (known.obstacle == kNone) return Ints(members.begin(), members.end());
    Ints obstacle = sets.members(known.obstacle);
    for (int& v : obstacle) v = members[v];
    return obstacle;
  }

  // As `induced_subgraph`, in a time that does not depend on the size of the whole graph.
  void induce(IntSpan members, Graph& part) {
    for (size_t i = 0; i < members.size(); ++i) position_[members[i]] = i;
    part.offsets.assign(1, 0);
    part.targets.clear();
    part.floors.clear();
    for (int v : members) {
      for (int u : graph_[v]) {
        if (position_[u] >= 0) part.targets.push_back(position_[u]);
      }
      part.offsets.push_back(part.targets.size());
      if (!graph_.floors.empty()) part.floors.push_back(graph_.floors[v]);
    }
    for (int v : members) position_[v] = -1;
  }

  PackedSets sets;

 private:
  struct Slot {
    uint32_t hash = 0;
    int number = kNone;
  };

  static uint32_t hash_of(const Graph& shape) {
    uint64_t hash = 0;
    for (const Ints* numbers : {&shape.offsets, &shape.targets, &shape.floors}) {
      for (int number : *numbers) hash = std::rotl(hash, 11) * 5 + number;
    }
    return (hash ^ hash >> 32) * 0x9e3779b97f4a7c15 >> 32;
  }

  bool has_shape(int number, IntSpan members, const Graph& shape) {
    const Ints example = sets.members(known_[number].example);
    if (std::ranges::equal(example, members)) return true;
    induce(example, other_);
    return other_.offsets == shape.offsets && other_.targets == shape.targets &&
           other_.floors == shape.floors;
  }

  void grow() {
    ChargedVector<Slot> larger(2 * slots_.size(), Slot(), slots_.get_allocator());
    for (const Slot& slot : slots_) {
      if (slot.number == kNone) continue;
      size_t i = slot.hash;
      while (larger[i & (larger.size() - 1)].number != kNone) ++i;
      larger[i & (larger.size() - 1)] = slot;
    }
    slots_ = std::move(larger);
  }

  const Graph& graph_;
  ChargedVector<Known> known_;
  ChargedVector<Slot> slots_;
  Ints position_;
  Graph other_;
};

}  // namespace td
