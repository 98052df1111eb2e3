// A few vertex sets, the one that was last of use first. Each thread has its own.
#pragma once

#include <algorithm>

#include "base/limits.hpp"
#include "exact/bits.hpp"

namespace td {

template <int W>
class RecentSets {
 public:
  using Set = Bits<W>;

  // The set that has been of no use for longest makes room.
  void add(const Set& set) {
    size_ = std::min(size_ + 1, kCapacity);
    put_first(set, size_ - 1);
  }

  bool has_one_within(const Set& whole, Meter& meter) {
    int place = 0;
    while (place < size_ && !sets_[place].within(whole)) ++place;
    meter.spend(kTicksPerSearch + kTicksPerSet * place);
    if (place == size_) return false;
    put_first(sets_[place], place);
    return true;
  }

 private:
  static constexpr int kCapacity = 32;
  static constexpr int kTicksPerSearch = 30 + 5 * W;
  static constexpr int kTicksPerSet = 1 + W / 2;

  void put_first(Set set, int freed_place) {
    std::copy_backward(sets_, sets_ + freed_place, sets_ + freed_place + 1);
    sets_[0] = set;
  }

  Set sets_[kCapacity];
  int size_ = 0;
};

}  // namespace td
