// A graph whose vertex sets fit in one word, with neighbourhoods of whole sets by table look-up.
#pragma once

#include <bit>
#include <stdexcept>

#include "base/graph.hpp"

namespace td {

using Set = uint64_t;

inline int count(Set set) { return std::popcount(set); }
inline int first_of(Set set) { return std::countr_zero(set); }
inline Set lowest(Set set) { return set & (~set + 1); }
inline Set only(int vertex) { return Set{1} << vertex; }

// A set is looked up in kPieces pieces. Fewer are faster, until their tables outgrow the cache.
template <int kPieces, int kMost>
class BasicWordGraph {
 public:
  static constexpr int kMaxVertices = kMost;

  explicit BasicWordGraph(const Graph& graph)
      : size_(graph.size()), bits_((size_ + kPieces - 1) / kPieces) {
    if (size_ > kMaxVertices) throw std::invalid_argument("too many vertices for a table");
    rows_.resize(kPieces * bits_);
    for (int v = 0; v < size_; ++v) {
      for (int u : graph[v]) rows_[v] |= only(u);
    }
    unions_.resize(kPieces << bits_);
    for (int piece = 0; piece < kPieces; ++piece) {
      Set* table = &unions_[piece << bits_];
      for (Set set = 1; set >> bits_ == 0; ++set) {
        table[set] = table[set & (set - 1)] | rows_[piece * bits_ + first_of(set)];
      }
    }
  }

  int size() const { return size_; }
  Set all() const { return kMost == 64 && size_ == 64 ? ~Set{0} : only(size_) - 1; }
  Set row(int v) const { return rows_[v]; }

  // The vertices that have a neighbour in `set`, its own among them.
  Set touched(Set set) const {
    const Set mask = only(bits_) - 1;
    const Set* table = unions_.data();
    Set result = 0;
    for (int piece = 0; piece < kPieces; ++piece, set >>= bits_, table += mask + 1) {
      result |= table[set & mask];
    }
    return result;
  }
  Set neighbours(Set set) const { return touched(set) & ~set; }

  // Everything in `within` that `seed` reaches.
  Set flood(Set seed, Set within) const {
    for (;;) {
      const Set grown = seed | (touched(seed) & within);
      if (grown == seed || grown == within) return grown;
      seed = grown;
    }
  }
  Set first_component(Set set) const { return flood(lowest(set), set); }

 private:
  int size_, bits_;
  std::vector<Set> rows_, unions_;
};

using WordGraph = BasicWordGraph<4, 48>;
using FullWordGraph = BasicWordGraph<8, 64>;

}  // namespace td
