// What is known of each state that has been asked about: an open-addressed table keyed by the set.
#pragma once

#include "base/buffer.hpp"
#include "fgp/word_graph.hpp"

namespace td {

#pragma pack(push, 4)
struct StateEntry {
  Set state;
  Set obstacle;                // a connected subset with td >= floor
  uint8_t floor;               // a lower bound on td, and so on td*
  uint8_t lower, upper, root;  // bounds on td*, and the root that attains the upper one
};
#pragma pack(pop)

class StateMemo {
 public:
  explicit StateMemo(const std::shared_ptr<Limits>& limits) : limits_(limits) {}

  size_t size() const { return size_; }

  // The pointer holds until the next `add`.
  StateEntry* find(Set state) const {
    const uint64_t hash = hash_of(state);
    const Shard& shard = shards_[hash >> (64 - kShardBits)];
    if (!shard.used) return nullptr;
    StateEntry& entry = slot(shard.entries, state);
    return entry.state ? &entry : nullptr;
  }

  StateEntry& add(const StateEntry& entry) {
    Shard& shard = shards_[hash_of(entry.state) >> (64 - kShardBits)];
    if (4 * shard.used >= 3 * shard.entries.size()) grow(shard);
    ++shard.used;
    ++size_;
    return slot(shard.entries, entry.state) = entry;
  }

 private:
  // Shards grow one at a time, so growing needs little spare memory and never delays a stop.
  static constexpr int kShardBits = 6;
  struct Shard {
    Buffer<StateEntry> entries;
    size_t used = 0;
  };

  static uint64_t hash_of(Set state) {
    state *= 0x9e3779b97f4a7c15;
    return (state ^ state >> 32) * 0xbf58476d1ce4e5b9;
  }

  static StateEntry& slot(const Buffer<StateEntry>& entries, Set state) {
    size_t index = (hash_of(state) << kShardBits >> 32) * entries.size() >> 32;
    while (entries[index].state && entries[index].state != state) {
      if (++index == entries.size()) index = 0;
    }
    return entries[index];
  }

  void grow(Shard& shard) {
    Buffer<StateEntry> larger(limits_, shard.entries.size() * 3 / 2 + 16);
    for (const StateEntry& entry : std::span(shard.entries.data(), shard.entries.size())) {
      if (entry.state) slot(larger, entry.state) = entry;
    }
    shard.entries = std::move(larger);
  }

  std::shared_ptr<Limits> limits_;
  Shard shards_[1 << kShardBits];
  size_t size_ = 0;
};

}  // namespace td
