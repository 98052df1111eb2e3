// What is known about subgraphs, by their shape: the edges after numbering the vertices from 0 in
// their order. Pieces of a regular strip have the same shape wherever they lie.
#pragma once

#include "base/buffer.hpp"
#include "base/graph.hpp"

namespace td {

class Shapes {
 public:
  // Some numbers in the pool.
  struct Slice {
    size_t start = 0;
    size_t size = 0;
  };
  // Vertices are numbered as in the shape.
  struct Known {
    Slice edges;  // the key: for each vertex its later neighbours, an end mark, and any floor
    int lower = 0;
    Slice obstacle;  // needs `lower` levels by itself
    int upper = INT32_MAX;
    Slice separator;  // the top of a tree of depth `upper`
  };

  static constexpr int kMostVertices = UINT16_MAX;

  explicit Shapes(const std::shared_ptr<Limits>& limits)
      : pool_(limits), known_(limits), slots_(64, Slot(), limits) {}

  // Returns the number of this shape, which may be new. The rows must be sorted.
  int number_of(const Graph& graph) {
    write_key(graph);
    uint64_t hash = 0;
    for (uint16_t entry : key_) hash = (hash + entry) * 0x9e3779b97f4a7c15 + 1;
    const uint32_t short_hash = hash >> 32;
    if (2 * known_.size() >= slots_.size()) grow();
    for (size_t i = short_hash;; ++i) {
      Slot& slot = slots_[i & (slots_.size() - 1)];
      if (slot.number < 0) {
        known_.push_back({.edges = store(key_)});
        slot = {short_hash, int(known_.size()) - 1};
        return slot.number;
      }
      if (slot.hash == short_hash && std::ranges::equal(view(known_[slot.number].edges), key_))
        return slot.number;
    }
  }

  Known& operator[](int number) { return known_[number]; }

  template <class Numbers>
  Slice store(const Numbers& numbers) {
    const Slice slice{pool_.size(), numbers.size()};
    pool_.insert(pool_.end(), numbers.begin(), numbers.end());
    return slice;
  }
  // Valid until the next change.
  std::span<const uint16_t> view(Slice slice) const {
    return std::span(pool_).subspan(slice.start, slice.size);
  }

 private:
  struct Slot {
    uint32_t hash = 0;
    int number = -1;
  };

  // No vertex has 0 as a later neighbour, so that is the end mark.
  void write_key(const Graph& graph) {
    key_.clear();
    for (int v = 0; v < graph.size(); ++v) {
      for (int u : graph[v]) {
        if (u > v) key_.push_back(u);
      }
      key_.push_back(0);
      if (!graph.floors.empty()) key_.push_back(graph.floors[v]);
    }
  }

  void grow() {
    if (slots_.size() > INT32_MAX) throw std::bad_alloc();
    ChargedVector<Slot> larger(2 * slots_.size(), Slot(), slots_.get_allocator());
    for (const Slot& slot : slots_) {
      if (slot.number < 0) continue;
      size_t i = slot.hash;
      while (larger[i & (larger.size() - 1)].number >= 0) ++i;
      larger[i & (larger.size() - 1)] = slot;
    }
    slots_ = std::move(larger);
  }

  ChargedVector<uint16_t> pool_;
  ChargedVector<Known> known_;
  ChargedVector<Slot> slots_;
  std::vector<uint16_t> key_;
};

}  // namespace td
