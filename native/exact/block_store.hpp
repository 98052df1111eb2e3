// The blocks of the height that is being built, one for each orbit, and all the sets discarded.
#pragma once

#include "exact/group.hpp"
#include "exact/records.hpp"
#include "exact/set_table.hpp"

namespace td {

template <int W>
class BlockStore {
 public:
  using Set = Bits<W>;

  BlockStore(const Group& group, const std::shared_ptr<Limits>& limits)
      : built(limits), discarded(limits), group_(group), codec_(group.size()), limits_(limits) {}

  // Says how many threads will use it from now on.
  void expect(int threads) {
    built.set_shared(threads > 1);
    discarded.set_shared(threads > 1);
  }

  // From now on, every change is also written down. Replaying that gives the same tables.
  void keep_log() { logs_.resize(2 * kShards, Records(limits_)); }

  std::vector<Records> take_log() {
    return std::exchange(logs_, std::vector<Records>(logs_.size(), Records(limits_)));
  }

  // A log with each set once, of those blocks that are wanted.
  template <class Test>
  Records records(Test is_wanted) const {
    Records all(limits_);
    for (int shard = 0; shard < kShards; ++shard) {
      built.each_in(shard, [&](const Block<W>& block) {
        if (is_wanted(block)) codec_.write({block}, all);
      });
      discarded.each_in(shard, [&](const auto& set) { codec_.write_discarded(set.members, all); });
    }
    return all;
  }

  // Records wait in a queue while their slots are fetched, and again for what those hold.
  void replay(RecordSpan log, bool is_saved) {
    constexpr size_t kLag = 8;
    constexpr size_t kQueue = 2 * kLag;
    std::pair<Block<W>, bool> queue[kQueue];
    size_t count = 0;
    auto take = [&](size_t index) {
      const auto& [block, is_discarded] = queue[index % kQueue];
      if (is_discarded) {
        store_discarded(block.members, is_saved);
      } else {
        store(block, is_saved);
      }
    };
    auto fetch = [&](size_t index, bool is_second) {
      const auto& [block, is_discarded] = queue[index % kQueue];
      if (is_discarded) {
        discarded.prefetch(block.members, is_second);
      } else {
        built.prefetch(block.members, is_second);
      }
    };
    codec_.read(log, [&](const Survivor<W>& record, bool is_discarded) {
      if (count >= kQueue) take(count - kQueue);
      if (count >= kLag) fetch(count - kLag, true);
      queue[count % kQueue] = {record.block, is_discarded};
      fetch(count, false);
      ++count;
    });
    for (size_t index = count - std::min(count, kQueue); index < count; ++index) take(index);
  }

  void add(Block<W> block, Meter& meter) {
    if (!group_.is_trivial()) {
      int64_t work = 0;
      const Group::Image<W> image = group_.canonical(block.members, work);
      block = block.mapped(image.set, [&](int v) { return group_.apply(image.element, v); });
      meter.spend(kTicksPerImage + work + 4 * block.boundary_size);
    }
    block.lot = block.members.lot();
    store(block);
  }

  // A block may also hang higher than its own height asks. Any one vertex then fits on top of it,
  // unless its floor is `too_high`. This follows from the height below, and so is in no log. It may
  // come before or after the rest.
  void carry(Block<W> block, const Set& too_high) {
    block.tight[0] = block.tight[1] = block.boundary & too_high;
    block.fresh = false;
    built.update(block.members, [&](Block<W>& slot, bool) { slot = block; });
    note_size(block);
  }

  void discard(const Set& members, Meter& meter) { store_discarded(canonical(members, meter)); }

  Set canonical(const Set& set, Meter& meter) const {
    if (group_.is_trivial()) return set;
    int64_t work = 0;
    const Set image = group_.canonical(set, work).set;
    meter.spend(kTicksPerImage + work);
    return image;
  }

  // The size of the largest block since the last call.
  int take_most_members() { return most_members_.exchange(0); }
  // The greatest load of any block so far.
  int heaviest() const { return heaviest_; }
  void note_load(int load) { raise(heaviest_, load); }

  SetTable<Block<W>> built;
  SetTable<Discarded<W>> discarded;

 private:
  static constexpr int kTicksPerImage = 90;
  static constexpr int kShards = SetTable<Block<W>>::kShards;

  static void raise(std::atomic<int>& greatest, int value) {
    int known = greatest.load(std::memory_order_relaxed);
    while (value > known && !greatest.compare_exchange_weak(known, value)) continue;
  }

  void note_size(const Block<W>& block) {
    raise(most_members_, block.members.count());
    note_load(block.load());
  }

  // A shard's log is written under that shard's lock.
  void store(const Block<W>& block, bool is_saved = false) {
    note_size(block);
    built.update(block.members, [&](Block<W>& known, bool is_new) {
      const Set loosened = (known.tight[0] - block.tight[0]) | (known.tight[1] - block.tight[1]);
      const bool is_news = is_new || loosened.meets(block.boundary);
      if (is_new) known = block;
      for (int r : {0, 1}) known.tight[r] &= block.tight[r];
      if (is_news && !is_saved && !logs_.empty())
        codec_.write({known}, logs_[built.shard_of(known.members)]);
    });
  }

  void store_discarded(const Set& members, bool is_saved = false) {
    discarded.update(members, [&](auto&, bool is_new) {
      if (is_new && !is_saved && !logs_.empty())
        codec_.write_discarded(members, logs_[kShards + discarded.shard_of(members)]);
    });
  }

  const Group& group_;
  const RecordCodec<W> codec_;
  const std::shared_ptr<Limits> limits_;
  std::vector<Records> logs_;
  std::atomic<int> most_members_ = 0;
  std::atomic<int> heaviest_ = 0;
};

}  // namespace td
