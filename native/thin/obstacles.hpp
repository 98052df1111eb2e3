// An obstacle is a set O of vertices with a proved lower bound b on its tree-depth.
//
// Let a tree of depth d have the separator X on top. Below it, O - X still needs b - |X & O|
// levels, so at most d - b vertices of X lie outside O. That number is the obstacle's slack.
#pragma once

#include <bit>

#include "base/buffer.hpp"
#include "base/graph.hpp"

namespace td {

// One bit for each vertex of the whole graph.
using Words = std::vector<uint64_t>;

// They are numbered in the order of their arrival. Each keeps only the words in which it has bits,
// which are few if the graph is long and numbered along its length.
class Obstacles {
 public:
  explicit Obstacles(const std::shared_ptr<Limits>& limits) : heads_(limits), words_(limits) {}

  int count() const { return heads_.size(); }
  int bound(int obstacle) const { return heads_[obstacle].bound; }
  int size(int obstacle) const { return heads_[obstacle].size; }

  void clear() {
    heads_.clear();
    words_.clear();
  }

  // `members` is in ascending order, and not empty.
  int add(IntSpan members, int bound) {
    if (heads_.size() == INT32_MAX) throw std::bad_alloc();
    const int first_word = members.front() / 64;
    const int word_count = members.back() / 64 - first_word + 1;
    const size_t start = words_.size();
    words_.resize(start + word_count);
    for (int v : members) words_[start + v / 64 - first_word] |= uint64_t{1} << (v % 64);
    heads_.push_back({start, first_word, word_count, int(members.size()), bound});
    return count() - 1;
  }

  bool has(int obstacle, int v) const {
    const Head& head = heads_[obstacle];
    const unsigned word = v / 64 - head.first_word;
    return word < unsigned(head.word_count) && (words_[head.start + word] >> (v % 64) & 1);
  }

  bool lies_within(int obstacle, const Words& set) const {
    const Head& head = heads_[obstacle];
    for (int i = 0; i < head.word_count; ++i) {
      if (words_[head.start + i] & ~set[head.first_word + i]) return false;
    }
    return true;
  }

  Ints members(int obstacle) const {
    const Head& head = heads_[obstacle];
    Ints vertices;
    for (int i = 0; i < head.word_count; ++i) {
      for (uint64_t rest = words_[head.start + i]; rest; rest &= rest - 1) {
        vertices.push_back(64 * (head.first_word + i) + std::countr_zero(rest));
      }
    }
    return vertices;
  }

 private:
  struct Head {
    size_t start;
    int first_word, word_count;
    int size, bound;
  };

  ChargedVector<Head> heads_;
  ChargedVector<uint64_t> words_;
};

}  // namespace td
