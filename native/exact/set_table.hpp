// A hash table of records keyed by their vertex set, which several threads may use at once.
#pragma once

#include <bit>
#include <mutex>
#include <vector>

#include "base/buffer.hpp"

namespace td {

// A record has a field `members`. Records are large, so they are packed in the order of their
// arrival, and only a small index is probed and ever rebuilt.
template <class Record>
class SetTable {
 public:
  using Set = decltype(Record::members);

  static constexpr int kShards = 64;

  explicit SetTable(std::shared_ptr<Limits> limits)
      : limits_(std::move(limits)), shards_(kShards) {}

  static int shard_of(const Set& set) { return set.hash() >> 58; }

  // While only one thread uses the table, it takes no locks. Each would wait for all cache misses.
  void set_shared(bool is_shared) { is_shared_ = is_shared; }

  // Calls change(record, is_new) under a lock. A new record is all zeros but for its set.
  template <class Change>
  void update(const Set& set, Change change) {
    const uint64_t hash = set.hash();
    Shard& shard = shards_[hash >> 58];
    const auto lock = locked(shard);
    if (10 * shard.size >= 7 * shard.slots.size()) grow(shard);
    Slot& slot = probe(shard, set, hash);
    const bool is_new = !slot.number;
    if (is_new) slot = {key_of(hash), append(shard, set)};
    change(shard.record(slot.number), is_new);
  }

  // Fetches the set's slot into the cache, or once that is there, the record that it may name.
  void prefetch(const Set& set, bool has_slot) const {
    const uint64_t hash = set.hash();
    Shard& shard = shards_[hash >> 58];
    const auto lock = locked(shard);
    if (!shard.size) return;
    const size_t mask = shard.slots.size() - 1;
    size_t at = key_of(hash) & mask;
    if (!has_slot) return __builtin_prefetch(&shard.slots[at]);
    while (shard.slots[at].number && shard.slots[at].key != key_of(hash)) at = (at + 1) & mask;
    if (!shard.slots[at].number) return;
    const char* record = reinterpret_cast<const char*>(&shard.record(shard.slots[at].number));
    __builtin_prefetch(record);
    __builtin_prefetch(record + sizeof(Record) - 1);
  }

  // A copy of the record, or all zeros.
  Record find(const Set& set) const {
    const uint64_t hash = set.hash();
    Shard& shard = shards_[hash >> 58];
    const auto lock = locked(shard);
    const uint32_t number = shard.size ? probe(shard, set, hash).number : 0;
    return number ? shard.record(number) : Record{};
  }

  // The functions below take no lock: nothing may be updated while they run.

  bool contains(const Set& set) const {
    const uint64_t hash = set.hash();
    const Shard& shard = shards_[hash >> 58];
    return shard.size && probe(shard, set, hash).number;
  }

  size_t size() const {
    size_t total = 0;
    for (const Shard& shard : shards_) total += shard.size;
    return total;
  }

  size_t size_of(int shard) const { return shards_[shard].size; }
  const Record& record_in(int shard, size_t index) const {
    return shards_[shard].record(index + 1);
  }

  template <class Visit>
  void each_in(int index, Visit visit) const {
    const Shard& shard = shards_[index];
    for (size_t number = 1; number <= shard.size; ++number)
      visit(std::as_const(shard.record(number)));
  }

  void clear() { shards_ = std::vector<Shard>(kShards); }

 private:
  static constexpr size_t kFirstChunk = 8;

  // Records are numbered from 1, and an empty slot has the number 0.
  struct Slot {
    uint32_t key, number;
  };

  struct alignas(64) Shard {
    std::mutex lock;
    Buffer<Slot> slots;
    std::vector<Buffer<Record>> chunks;  // each twice as long as the last
    size_t size = 0;

    Record& record(size_t number) const {
      const size_t at = number + kFirstChunk - 1;
      const int chunk = std::bit_width(at / kFirstChunk) - 1;
      return chunks[chunk][at - (kFirstChunk << chunk)];
    }
  };

  std::unique_lock<std::mutex> locked(Shard& shard) const {
    return is_shared_ ? std::unique_lock(shard.lock) : std::unique_lock<std::mutex>();
  }

  static uint32_t key_of(uint64_t hash) { return hash >> 26; }

  static Slot& probe(const Shard& shard, const Set& set, uint64_t hash) {
    const uint32_t key = key_of(hash);
    for (size_t i = key;; ++i) {
      Slot& slot = shard.slots[i & (shard.slots.size() - 1)];
      if (!slot.number || (slot.key == key && shard.record(slot.number).members == set))
        return slot;
    }
  }

  uint32_t append(Shard& shard, const Set& set) {
    if (shard.size == UINT32_MAX) throw std::bad_alloc();
    if (const size_t next = kFirstChunk << shard.chunks.size(); shard.size + kFirstChunk == next)
      shard.chunks.emplace_back(limits_, next);
    ++shard.size;
    shard.record(shard.size).members = set;
    return shard.size;
  }

  void grow(Shard& shard) {
    Buffer<Slot> larger(limits_, std::max<size_t>(32, 2 * shard.slots.size()));
    for (size_t i = 0; i < shard.slots.size(); ++i) {
      const Slot slot = shard.slots[i];
      if (!slot.number) continue;
      const size_t mask = larger.size() - 1;
      size_t at = slot.key & mask;
      while (larger[at].number) at = (at + 1) & mask;
      larger[at] = slot;
    }
    shard.slots = std::move(larger);
  }

  std::shared_ptr<Limits> limits_;
  mutable std::vector<Shard> shards_;
  bool is_shared_ = true;
};

}  // namespace td
