// SplitMix64 (Steele, Lea and Flood). Unlike <random>, it gives the same draws on every platform.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace td {

class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}

  uint64_t next() {
    uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }
  int below(uint64_t bound) { return (next() >> 32) * bound >> 32; }
  double unit() { return static_cast<int64_t>(next() >> 11) * 0x1p-53; }
  double between(double low, double high) { return low + (high - low) * unit(); }

  template <class T>
  void shuffle(T* items, size_t size) {
    for (size_t i = size; i > 1; --i) std::swap(items[i - 1], items[below(i)]);
  }

 private:
  uint64_t state_;
};

}  // namespace td
