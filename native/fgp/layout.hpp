// Numbers the sets of at most `max_size` vertices without gaps.
//
// A set splits into its low bits and its high bits. All sets with the same high part form a row, in
// order of size, and rows follow the combinatorial rank of their high part. Adding or deleting a
// high vertex therefore leads to the same position in another row, so most of each recurrence is a
// minimum over a few contiguous rows, which the compiler vectorises.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>

#include "base/parallel.hpp"
#include "fgp/batch.hpp"

namespace td {

class Layout {
 public:
  Layout(int vertices, int max_size)
      : max_size_(max_size),
        low_bits_(std::min(kMaxLowBits, (vertices + 1) / 2)),
        high_bits_(vertices - low_bits_) {
    for (int n = 0; n <= vertices; ++n) {
      choose_[n][0] = 1;
      for (int k = 1; k <= n; ++k) choose_[n][k] = choose_[n - 1][k - 1] + choose_[n - 1][k];
    }
    lows_.resize(size_t{1} << low_bits_);
    std::iota(lows_.begin(), lows_.end(), 0);
    std::stable_sort(lows_.begin(), lows_.end(), [](Set a, Set b) { return count(a) < count(b); });
    columns_.resize(lows_.size());
    for (size_t column = 0; column < lows_.size(); ++column) columns_[lows_[column]] = column;
    for (int layer = 0; layer < layers(); ++layer) {
      row_length_[layer] = lows_up_to(max_size - layer);
      layer_start_[layer + 1] = layer_start_[layer] + rows_in(layer) * row_length_[layer] + kLanes;
    }
    lows_.resize(padded(lows_.size()));
    tabulate_ranks();
  }

  int max_size() const { return max_size_; }
  uint64_t entries() const { return layer_start_[layers()]; }
  // A layer holds the rows whose high part has that many vertices.
  int layers() const { return std::min(high_bits_, max_size_) + 1; }
  uint64_t entries_in(int layer) const { return layer_start_[layer + 1] - layer_start_[layer]; }
  int row_length(int layer) const { return row_length_[layer]; }
  Set low_mask() const { return columns_.size() - 1; }
  Set low_at(int column) const { return lows_[column]; }
  const uint16_t* lows() const { return lows_.data(); }
  int column_of(Set low) const { return columns_[low]; }
  int lows_up_to(int size) const {
    int total = 0;
    for (int k = 0; k <= std::min(size, low_bits_); ++k) total += choose_[low_bits_][k];
    return total;
  }

  uint64_t row_start(Set set) const {
    uint64_t rank = 0;
    int seen = 0;
    const uint64_t* table = ranks_.data();
    for (Set high = set >> low_bits_; high; high >>= 8, table += 256 * (high_bits_ + 1)) {
      rank += table[seen * 256 + (high & 255)];
      seen += count(high & 255);
    }
    return layer_start_[seen] + rank * row_length_[seen];
  }
  uint64_t index(Set set) const { return row_start(set) + columns_[set & low_mask()]; }

  // Calls body(batch) until it has seen each row of a layer. False if the limits expired first.
  template <class Body>
  bool for_batches(int layer, int threads, const Limits& limits, Body body) const {
    if (layer < 0 || layer >= layers()) throw std::out_of_range("no such layer");
    const uint64_t chunk = padded(1 + (1 << 18) / (row_length_[layer] + 64));
    return for_chunks(rows_in(layer), chunk, threads, limits, [&](uint64_t first, uint64_t last) {
      const auto batch = std::make_unique<Batch>();
      for (Set high = unrank(first, layer);; high = next_of_same_size(high)) {
        batch->highs[batch->size++] = high << low_bits_;
        if (++first == last) return body(*batch);
        if (batch->size == kLanes) {
          body(*batch);
          batch->size = 0;
        }
      }
    });
  }

 private:
  static constexpr int kSizes = WordGraph::kMaxVertices + 2;

  uint64_t rows_in(int layer) const { return choose_[high_bits_][layer]; }

  static Set next_of_same_size(Set set) {
    const Set carried = set + lowest(set);
    return carried | ((set ^ carried) >> 2 >> std::countr_zero(set));
  }

  Set unrank(uint64_t rank, int size) const {
    Set set = 0;
    for (int bit = high_bits_ - 1; size > 0; --bit) {
      if (choose_[bit][size] > rank) continue;
      rank -= choose_[bit][size--];
      set |= Set{1} << bit;
    }
    return set;
  }

  // What each byte of a high part adds to its rank, given how many vertices lie below that byte.
  void tabulate_ranks() {
    const int bytes = (high_bits_ + 7) / 8;
    ranks_.resize(bytes * (high_bits_ + 1) * 256);
    for (int byte = 0; byte < bytes; ++byte) {
      const unsigned values = 1u << std::min(8, high_bits_ - 8 * byte);
      for (int seen = 0; seen <= 8 * byte; ++seen) {
        uint64_t* table = &ranks_[(byte * (high_bits_ + 1) + seen) * 256];
        for (unsigned value = 1; value < values; ++value) {
          const int top = std::bit_width(value) - 1;
          table[value] = table[value ^ (1u << top)] + choose_[8 * byte + top][seen + count(value)];
        }
      }
    }
  }

  int max_size_, low_bits_, high_bits_;
  std::array<std::array<uint64_t, kSizes>, kSizes> choose_{};
  std::array<uint64_t, kSizes> layer_start_{};
  std::array<int, kSizes> row_length_{};
  std::vector<uint16_t> lows_, columns_;
  std::vector<uint64_t> ranks_;
};

}  // namespace td
