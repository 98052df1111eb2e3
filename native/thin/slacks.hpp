// Keeps count, for a few obstacles at once, of the slack that a growing separator leaves them.
#pragma once

#include <bit>

#include "base/graph.hpp"

namespace td {

class Slacks {
 public:
  // Forgets all obstacles. No separator will have more than `most_size` of these vertices.
  void start(int vertices, int most_size) {
    outside_.assign(vertices, 0);
    row_size_ = most_size + 2;
    below_.assign(row_size_, 0);
    separator_.clear();
    next_bit_ = 1;
  }

  // A new obstacle takes the place of the oldest, once there are as many as a word has bits.
  template <class Test>
  void add(int slack, Test has_vertex) {
    const uint64_t bit = next_bit_;
    next_bit_ = std::rotl(bit, 1);
    auto set_bit = [bit](uint64_t& word, bool value) { word = (word & ~bit) | (value ? bit : 0); };
    for (size_t v = 0; v < outside_.size(); ++v) set_bit(outside_[v], !has_vertex(v));
    for (size_t size = 0; size <= separator_.size(); ++size) {
      if (size > 0 && (outside_[separator_[size - 1]] & bit)) --slack;
      for (int j = 0; j < row_size_; ++j) set_bit(below_[size * row_size_ + j], slack < j);
    }
  }

  IntSpan separator() const { return separator_; }

  // Only a new obstacle can make this false.
  bool holds() const { return !row(separator_.size())[0]; }

  // Whether every obstacle has room for this vertex too.
  bool allows(int v) const {
    const uint64_t* below = row(separator_.size());
    return !(below[0] | (below[1] & outside_[v]));
  }

  void push(int v) {
    const size_t size = separator_.size();
    separator_.push_back(v);
    if (below_.size() < (size + 2) * row_size_) below_.resize((size + 2) * row_size_);
    const uint64_t* before = row(size);
    uint64_t* after = &below_[(size + 1) * row_size_];
    for (int j = 0; j + 1 < row_size_ - int(size); ++j) {
      after[j] = before[j] | (before[j + 1] & outside_[v]);
    }
  }
  void pop() { separator_.pop_back(); }

 private:
  const uint64_t* row(size_t size) const { return &below_[size * row_size_]; }

  // Each word has one bit for each obstacle.
  std::vector<uint64_t> outside_;  // for each vertex, those that lack it
  // A row for each size of the separator. Its entry j has those with less than j of their slack
  // left.
  std::vector<uint64_t> below_;
  int row_size_ = 0;
  Ints separator_;
  uint64_t next_bit_ = 1;
};

}  // namespace td
