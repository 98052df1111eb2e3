// Many sets of vertices, as bits. Each keeps only the words in which it has some, which are few if
// the graph is long and numbered along its length.
#pragma once

#include <bit>

#include "base/buffer.hpp"
#include "base/graph.hpp"

namespace td {

// One bit for each vertex of the whole graph.
using Words = std::vector<uint64_t>;

// These tables are most of the search's memory, so they grow in smaller steps than by doubling.
template <class T>
void make_room(ChargedVector<T>& table, size_t more) {
  if (table.size() + more > table.capacity()) table.reserve(table.size() * 5 / 4 + more + 16);
}

// They are numbered in the order of their arrival.
class PackedSets {
 public:
  static constexpr int kMostVertices = UINT16_MAX;

  explicit PackedSets(const std::shared_ptr<Limits>& limits) : heads_(limits), words_(limits) {}

  int count() const { return heads_.size(); }
  int size(int set) const { return heads_[set].size; }

  void clear() {
    heads_.clear();
    words_.clear();
  }

  // `members` is not empty.
  int add(IntSpan members) {
    const size_t start = words_.size();
    if (start > INT32_MAX - kMostVertices) throw std::bad_alloc();
    const auto [least, most] = std::ranges::minmax(members);
    const uint16_t first_word = least / 64;
    const uint16_t word_count = most / 64 - first_word + 1;
    make_room(words_, word_count);
    make_room(heads_, 1);
    words_.resize(start + word_count);
    for (int v : members) words_[start + v / 64 - first_word] |= uint64_t{1} << (v % 64);
    heads_.push_back({uint32_t(start), first_word, word_count, uint16_t(members.size())});
    return count() - 1;
  }

  bool has(int set, int v) const {
    const Head& head = heads_[set];
    const unsigned word = v / 64 - head.first_word;
    return word < head.word_count && (words_[head.start + word] >> (v % 64) & 1);
  }

  bool lies_within(int set, const Words& other) const {
    const Head& head = heads_[set];
    for (int i = 0; i < head.word_count; ++i) {
      if (words_[head.start + i] & ~other[head.first_word + i]) return false;
    }
    return true;
  }

  // In ascending order.
  Ints members(int set) const {
    const Head& head = heads_[set];
    Ints vertices;
    vertices.reserve(head.size);
    for (int i = 0; i < head.word_count; ++i) {
      for (uint64_t rest = words_[head.start + i]; rest; rest &= rest - 1) {
        vertices.push_back(64 * (head.first_word + i) + std::countr_zero(rest));
      }
    }
    return vertices;
  }

 private:
  struct Head {
    uint32_t start;
    uint16_t first_word, word_count, size;
  };

  ChargedVector<Head> heads_;
  ChargedVector<uint64_t> words_;
};

}  // namespace td
