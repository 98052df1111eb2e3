// Blocks as 16-bit numbers, to be saved or sent. docs/formats.md has the layout.
#pragma once

#include <stdexcept>

#include "base/buffer.hpp"
#include "exact/block.hpp"

namespace td {

using Records = ChargedVector<uint16_t>;
using RecordSpan = std::span<const uint16_t>;

// Says which search some records are from, and which height. Those of another would pass for
// blocks, and the search would miss the real ones and refute a depth that has a tree.
struct Stamp {
  uint64_t search;
  int height;
};

// Records as they leave a search, and as they come back.
struct StampedRecords {
  StampedRecords(Stamp stamp, Records records) : stamp(stamp), records(std::move(records)) {}
  Stamp stamp;
  Records records;
};
struct StampedSpan {
  Stamp stamp;
  RecordSpan records;
};
using StampedSpans = std::vector<StampedSpan>;

template <int W>
class RecordCodec {
 public:
  explicit RecordCodec(int vertices)
      : vertices_(vertices), pieces_((vertices + 15) / 16), all_(Bits<W>::first(vertices)) {}

  void write(const Survivor<W>& survivor, Records& out) const {
    const Block<W>& block = survivor.block;
    const int head = block.root | block.fresh << kFresh | survivor.may_follow << kMayFollow;
    uint16_t* at = start(head, block.members, 1 + block.boundary_size, out);
    *at++ = block.boundary_size;
    block.boundary.each([&](int v) {
      *at++ = v | block.tight[0].has(v) << kTight | block.tight[1].has(v) << (kTight + 1) |
              survivor.parents.has(v) << kParent;
    });
  }

  void write_discarded(const Bits<W>& members, Records& out) const {
    start(1 << kDiscarded, members, 0, out);
  }

  // Of records that are not discarded.
  size_t count(RecordSpan records) const {
    size_t found = 0;
    for (size_t at = 1 + pieces_; at < records.size(); at += records[at] + 2 + pieces_) ++found;
    return found;
  }

  bool has_no_block(RecordSpan records) const {
    for (size_t at = 0; at < records.size(); at += 1 + pieces_) {
      if (!(records[at] >> kDiscarded & 1)) return false;
    }
    return true;
  }

  // Calls visit(survivor, is_discarded). Of a discarded one, only the members are known.
  template <class Visit>
  void read(RecordSpan records, Visit visit) const {
    for (const uint16_t *at = records.data(), *end = at + records.size(); at < end;) {
      require(end - at > pieces_);
      const int head = *at++;
      Survivor<W> survivor{};
      Block<W>& block = survivor.block;
      for (int i = 0; i < pieces_; ++i) block.members.words[i / 4] |= uint64_t{*at++} << i % 4 * 16;
      require(block.members.any() && block.members.within(all_));
      if (!(head >> kDiscarded & 1)) {
        require(at < end && *at < end - at && *at < vertices_);
        block.root = vertex(head);
        block.fresh = head >> kFresh & 1;
        block.boundary_size = *at++;
        block.lot = block.members.lot();
        survivor.may_follow = head >> kMayFollow & 1;
        // A word at a time, so that the four sets stay in registers. The vertices ascend.
        const uint16_t* last = at + block.boundary_size;
        for (int i = 0; i < W; ++i) {
          uint64_t boundary = 0;
          uint64_t tight[2] = {};
          uint64_t parents = 0;
          for (; at < last && (*at & 4095) >> 6 == i; ++at) {
            const uint64_t number = *at;
            const uint64_t place = number & 63;
            boundary |= uint64_t{1} << place;
            for (int r : {0, 1}) tight[r] |= (number >> (kTight + r) & 1) << place;
            parents |= (number >> kParent & 1) << place;
          }
          block.boundary.words[i] = boundary;
          survivor.parents.words[i] = parents;
          for (int r : {0, 1}) block.tight[r].words[i] = tight[r];
        }
        require(at == last && block.boundary.within(all_));
        require(block.members.has(block.root) && block.boundary.count() == block.boundary_size);
      }
      visit(survivor, bool(head >> kDiscarded & 1));
    }
  }

 private:
  // The bits above the vertex, in a record's first number.
  static constexpr int kFresh = 12;
  static constexpr int kMayFollow = 13;
  static constexpr int kDiscarded = 14;
  // And in those of its boundary. There are two for `tight`.
  static constexpr int kTight = 12;
  static constexpr int kParent = 14;

  static void require(bool holds) {
    if (!holds) throw std::invalid_argument("a record is not a block of this graph");
  }

  int vertex(int number) const {
    require((number & 4095) < vertices_);
    return number & 4095;
  }

  uint16_t* start(int head, const Bits<W>& members, int more, Records& out) const {
    const size_t first = out.size();
    out.resize(first + 1 + pieces_ + more);
    uint16_t* at = &out[first];
    *at++ = head;
    for (int i = 0; i < pieces_; ++i) *at++ = members.words[i / 4] >> i % 4 * 16;
    return at;
  }

  const int vertices_, pieces_;
  const Bits<W> all_;
};

}  // namespace td
