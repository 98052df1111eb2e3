// Finds the blocks that can be siblings of a given union of blocks.
//
// It is a binary tree that splits on whether a vertex is in the boundary. Each node keeps what all
// its blocks have in common, as Trimble's trie does, which rules out most subtrees at once.
#pragma once

#include <algorithm>

#include "base/buffer.hpp"
#include "exact/block.hpp"

namespace td {

template <int W>
class BlockIndex {
 public:
  using Set = Bits<W>;

  struct Entry {
    Set boundary, members;
    const Block<W>* block;
  };
  struct Query {
    Set members;        // no sibling may touch these
    Set boundary;       // nor contain these
    int spare;          // the new boundary vertices that it may bring
    int boundary_size;  // the most that it may have
  };

  explicit BlockIndex(const std::shared_ptr<Limits>& limits) : entries_(limits), nodes_(limits) {}

  void add(const Block<W>& block) { entries_.push_back({block.boundary, block.members, &block}); }
  std::span<const Entry> entries() const { return entries_; }

  void build(Meter& meter) {
    nodes_.reserve(entries_.size() / 3 + 1);
    if (!entries_.empty()) split(0, entries_.size(), 0, meter);
  }

  template <class Visit>
  void for_matches(const Query& query, Meter& meter, Visit visit) const {
    int64_t tests = 0;
    for (size_t at = 0; at < nodes_.size(); ++tests) {
      const Node& node = nodes_[at];
      if (!fits(node.boundary, node.members, query) || node.least_size > query.boundary_size ||
          node.least_size - (node.any_boundary & query.boundary).count() > query.spare) {
        at = node.next;
        continue;
      }
      for (uint32_t i = node.first; i < node.last; ++i) {
        if (fits(entries_[i].boundary, entries_[i].members, query)) visit(*entries_[i].block);
      }
      tests += (node.last - node.first) / 2;
      ++at;
    }
    meter.spend(20 + (3 + 3 * std::min(W, 4)) * tests);
  }

 private:
  static constexpr size_t kLeafSize = 12;
  static constexpr size_t kSamples = 12;
  static constexpr int kMaxDepth = 200;

  struct Node {
    Set boundary, members;  // common to all its blocks
    Set any_boundary;
    uint32_t next;         // the node after its subtree
    uint32_t first, last;  // its entries, if it is a leaf
    int least_size;
  };

  static bool fits(const Set& boundary, const Set& members, const Query& query) {
    const bool has_room = (boundary - query.boundary).count() <= query.spare;
    const bool is_apart = !((members & query.boundary) | (boundary & query.members)).any();
    return has_room & is_apart;  // both are cheaper than a branch between them
  }

  // The vertex that most, but not all, of a sample have in their boundary; or -1.
  int splitting_vertex(size_t first, size_t last) const {
    Set at_least[kSamples + 1];
    for (size_t i = 0; i < kSamples; ++i) {
      const Set& boundary = entries_[first + i * (last - first) / kSamples].boundary;
      for (size_t times = i + 1; times > 1; --times)
        at_least[times] |= at_least[times - 1] & boundary;
      at_least[1] |= boundary;
    }
    for (size_t times = kSamples - 2; times >= 1; --times) {
      if (const int v = (at_least[times] - at_least[kSamples]).least(); v >= 0) return v;
    }
    return -1;
  }

  // Puts the entries first that have the splitting vertex, and returns where the others start.
  // Not std::partition: saved progress counts on the same order with every library.
  size_t partition(size_t first, size_t last) {
    const int v = splitting_vertex(first, last);
    if (v < 0) return (first + last) / 2;
    size_t middle = first;
    for (size_t i = first; i < last; ++i) {
      const bool has_v = entries_[i].boundary.has(v);
      std::swap(entries_[i], entries_[middle]);
      middle += has_v ? 1 : 0;
    }
    return middle;
  }

  void split(size_t first, size_t last, int depth, Meter& meter) {
    const size_t at = nodes_.size();
    nodes_.emplace_back();
    Node node{entries_[first].boundary, entries_[first].members, {}, 0, 0, 0, INT32_MAX};
    auto include = [&](const Set& boundary, const Set& members, const Set& any, int size) {
      node.boundary &= boundary;
      node.members &= members;
      node.any_boundary |= any;
      node.least_size = std::min(node.least_size, size);
    };
    meter.spend((2 + W) * (last - first) + 40 * W);
    if (last - first <= kLeafSize || depth == kMaxDepth || meter.expired()) {
      node.first = first;
      node.last = last;
      for (const Entry& entry : std::span(&entries_[first], last - first)) {
        include(entry.boundary, entry.members, entry.boundary, entry.boundary.count());
      }
    } else {
      const size_t bounds[3] = {first, partition(first, last), last};
      for (int half : {0, 1}) {
        const size_t child = nodes_.size();
        split(bounds[half], bounds[half + 1], depth + 1, meter);
        const Node& built = nodes_[child];
        include(built.boundary, built.members, built.any_boundary, built.least_size);
      }
    }
    node.next = nodes_.size();
    nodes_[at] = node;
  }

  ChargedVector<Entry> entries_;
  ChargedVector<Node> nodes_;
};

}  // namespace td
