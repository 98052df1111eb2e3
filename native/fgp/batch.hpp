// Up to 32 rows of one layer, which can be turned on their side.
//
// Deleting a low vertex leads to another column of the same row. With the rows side by side, that
// step too is one vector operation for the whole batch.
#pragma once

#include <cstring>

#include "base/lanes.hpp"
#include "fgp/word_graph.hpp"

namespace td {

constexpr int kLanes = 32;
constexpr int kMaxLowBits = 11;
constexpr int kMaxRow = 1 << kMaxLowBits;

// Rows are processed in whole vectors, so reads may run this far past the end of one.
inline int padded(int length) { return (length + kLanes - 1) / kLanes * kLanes; }

struct Batch {
  Set highs[kLanes];
  int size = 0;
  alignas(kLanes) uint8_t rows[kLanes][kMaxRow + kLanes] = {};
  alignas(kLanes) uint8_t columns[kMaxRow][kLanes] = {};

  void rows_to_columns(int length) {
    for (int first = 0; first < length; first += kLanes) {
      alignas(kLanes) uint8_t tile[kLanes * kLanes];
      for (int lane = 0; lane < kLanes; ++lane) {
        std::memcpy(tile + lane * kLanes, rows[lane] + first, kLanes);
      }
      transpose(tile);
      std::memcpy(columns + first, tile, sizeof tile);
    }
  }

  void columns_to_rows(int length) {
    for (int first = 0; first < length; first += kLanes) {
      alignas(kLanes) uint8_t tile[kLanes * kLanes];
      std::memcpy(tile, columns + first, sizeof tile);
      transpose(tile);
      for (int lane = 0; lane < kLanes; ++lane) {
        std::memcpy(rows[lane] + first, tile + lane * kLanes, kLanes);
      }
    }
  }

 private:
  // A perfect shuffle rotates the ten bits of an index by one, so five swap row and column.
  static void transpose(uint8_t* tile) {
    constexpr int kHalf = kLanes * kLanes / 2;
    alignas(kLanes) uint8_t spare[2 * kHalf];
    auto shuffle = [](const uint8_t* __restrict from, uint8_t* __restrict to) {
      for (int i = 0; i < kHalf; ++i) {
        to[2 * i] = from[i];
        to[2 * i + 1] = from[kHalf + i];
      }
    };
    for (int round = 0; round < 2; ++round) {
      shuffle(tile, spare);
      shuffle(spare, tile);
    }
    shuffle(tile, spare);
    std::memcpy(tile, spare, sizeof spare);
  }
};

inline uint8_t min8(uint8_t a, uint8_t b) { return a < b ? a : b; }
inline uint8_t max8(uint8_t a, uint8_t b) { return a > b ? a : b; }

// Calls body(lane) for each of the first `size` lanes whose flag is 1. Most are 0.
template <class Body>
void for_flagged(const uint8_t* flags, int size, Body body) {
  constexpr int kSwap = std::endian::native == std::endian::big ? 7 : 0;
  for (int first = 0; first < size; first += 8) {
    uint64_t word;
    std::memcpy(&word, flags + first, 8);
    for (; word; word &= word - 1) {
      const int lane = first + (std::countr_zero(word) / 8 ^ kSwap);
      if (lane < size) body(lane);
    }
  }
}

}  // namespace td
