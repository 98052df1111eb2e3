// Takes the work of a bottom-up search out as stamped records, and back in. Checkpoints and
// clusters both go through this.
#pragma once

#include "exact/layered_search.hpp"

namespace td {

// Checkpoints hold this number, so it depends on no set width and on no order of neighbours.
inline uint64_t fingerprint_of(const Graph& graph, int depth, BlockRules rules,
                               const Group& group) {
  uint64_t fingerprint = 0;
  auto add = [&](uint64_t number) {
    fingerprint = (fingerprint + number + 1) * 0x9e3779b97f4a7c15;
    fingerprint ^= fingerprint >> 29;
  };
  for (int number : {graph.size(), depth, rules.most_load}) add(number);
  for (bool is_on : {rules.domination, rules.absorption, rules.saturation}) add(is_on);
  for (int v = 0; v < graph.size(); ++v) {
    Ints row(graph[v].begin(), graph[v].end());
    std::sort(row.begin(), row.end());
    add(group.representatives()[v]);
    add(row.size());
    for (int u : row) add(u);
  }
  for (int floor : graph.floors) add(floor);
  return fingerprint;
}

template <int W>
class SavableSearch final : public LayeredSearch<W> {
 public:
  [[gnu::cold]] SavableSearch(const Graph& graph, int depth, BlockRules rules, Group group,
                              std::shared_ptr<Limits> limits)
      : Base(graph, depth, rules, std::move(group), std::move(limits)),
        codec_(graph.size()),
        fingerprint_(fingerprint_of(graph, depth, rules, group_)) {}

  Stamp stamp() const override { return {fingerprint_, height_}; }
  int words() const override { return W; }
  void note_load(int load) override { blocks_.note_load(load); }

  Ints totals() const override { return queue_.totals(); }
  Ints progress() const override { return queue_.progress(); }

  void set_progress(Stamp stamp, IntSpan progress) override {
    require_stamp(stamp, height_);
    queue_.set_progress(progress);
  }

  int layer_pieces() const override { return survivors_.size(); }

  StampedRecords layer_piece(int piece) const override {
    Records records(limits_);
    for (const Survivor<W>& survivor : survivors_.at(piece)) codec_.write(survivor, records);
    const int height = is_filtering_ ? height_ : height_ - 1;
    return {{fingerprint_, height}, std::move(records)};
  }

  [[gnu::cold]] void load_layer(int height, const StampedSpans& pieces, bool is_helper,
                                int threads) override {
    if (height < 2 || height > depth_) throw std::invalid_argument("no such height");
    for (const StampedSpan& piece : pieces) require_stamp(piece.stamp, height - 1);
    queue_.drop_tasks();
    survivors_.assign(pieces.size(), ChargedVector<Survivor<W>>(limits_));
    read_pieces(pieces, threads);
    // The search has begun with the leaves, which are no blocks of this height.
    blocks_.built.clear();
    blocks_.take_most_members();
    height_ = height - 1;
    this->open_layer(is_helper);
  }

  [[gnu::cold]] void load_filtered(const StampedSpans& pieces, int threads) override {
    const int count = pieces.size();
    if (count > Base::kPieces) throw std::invalid_argument("too many pieces");
    for (const StampedSpan& piece : pieces) require_stamp(piece.stamp, height_);
    this->begin_filtering(threads);
    for (int piece = 0; piece < count; ++piece) {
      survivors_[piece].clear();
      judged_[piece] = blocks_.built.size_of(piece);
    }
    read_pieces(pieces, threads);
    for (int piece = 0; piece < count; ++piece) {
      for (const Survivor<W>& survivor : survivors_[piece]) {
        if (blocks_.built.shard_of(survivor.block.members) != piece)
          throw std::invalid_argument("a block is in the wrong piece");
      }
    }
    filtered_ = count;
  }

  [[gnu::cold]] void remember(int height, StampedSpan piece) override {
    require_stamp(piece.stamp, height);
    auto& roots = roots_.at(height - 1);
    codec_.read(piece.records, [&](const Survivor<W>& survivor, bool) {
      if (survivor.block.fresh) roots.push_back({survivor.block.members, survivor.block.root});
    });
  }

  void keep_log() override { blocks_.keep_log(); }

  [[gnu::cold]] std::pair<StampedRecords, StampedRecords> take_log() override {
    const std::vector<Records> logs = blocks_.take_log();
    const std::span<const Records> all(logs);
    StampedRecords built(stamp(), joined(all.first(all.size() / 2)));
    StampedRecords discarded(stamp(), joined(all.last(all.size() / 2)));
    return {std::move(built), std::move(discarded)};
  }

  void replay(const StampedSpans& logs, bool is_saved, int threads) override {
    if (is_filtering_) throw std::logic_error("a log comes too late");
    for (const StampedSpan& log : logs) {
      const bool still_holds = log.stamp.height < height_ && codec_.has_no_block(log.records);
      require_stamp(log.stamp, still_holds ? log.stamp.height : height_);
    }
    blocks_.expect(threads);
    // A worker's log is always read whole, since the progress that is saved counts on it.
    for_tasks(logs.size(), threads, [&](int log) {
      if (!is_saved || !limits_->expired()) blocks_.replay(logs[log].records, is_saved);
    });
  }

  std::optional<StampedRecords> combine(IntSpan ranges, std::shared_ptr<Limits> limits,
                                        Meter& meter) const override {
    BlockStore<W> blocks(group_, limits);
    blocks.expect(1);
    for (size_t i = 0; i + 2 < ranges.size(); i += 3) {
      const int root = ranges[i];
      const auto& children = children_.at(root);
      require_in_range(ranges.subspan(i + 1, 2), 0, children.size() + 1);
      Combiner<W> combiner(this->layer_for(blocks), root, children, ranges[i + 1], ranges[i + 2],
                           limits, meter);
      typename Combiner<W>::Share share(limits);
      const bool is_done = combiner.run(share, meter);
      if (!is_done || limits->expired()) return std::nullopt;
    }
    // The client would have to test them all by itself.
    RecentSets<W> heavy_sets;
    Records log = blocks.records([&](const Block<W>& block) {
      const int spare = depth_ - height_ - block.boundary_size;
      return spare > filter_.kMostSpareTested ||
             !filter_.leaves_heavy_part(block, spare, heavy_sets, meter);
    });
    return StampedRecords{stamp(), std::move(log)};
  }

 private:
  // The state of the search that is saved and restored.
  using Base = LayeredSearch<W>;
  using Base::blocks_;
  using Base::children_;
  using Base::depth_;
  using Base::filter_;
  using Base::filtered_;
  using Base::graph_;
  using Base::group_;
  using Base::height_;
  using Base::is_filtering_;
  using Base::judged_;
  using Base::limits_;
  using Base::queue_;
  using Base::roots_;
  using Base::survivors_;

  void require_stamp(Stamp stamp, int height) const {
    if (stamp.search != fingerprint_) throw std::invalid_argument("this work is of another search");
    if (stamp.height != height) throw std::invalid_argument("this work is of another height");
  }

  Records joined(std::span<const Records> parts) const {
    Records whole(limits_);
    size_t size = 0;
    for (const Records& part : parts) size += part.size();
    whole.reserve(size);
    for (const Records& part : parts) whole.insert(whole.end(), part.begin(), part.end());
    return whole;
  }

  void read_pieces(const StampedSpans& pieces, int threads) {
    for_tasks(pieces.size(), threads, [&](int piece) {
      if (limits_->expired()) return;
      survivors_[piece].reserve(codec_.count(pieces[piece].records));
      codec_.read(pieces[piece].records, [&](const Survivor<W>& survivor, bool) {
        survivor.parents.each([&](int v) {
          if (!graph_.rows[v].meets(survivor.block.members))
            throw std::invalid_argument("a block is not adjacent to its parent");
        });
        survivors_[piece].push_back(survivor);
      });
    });
  }

  const RecordCodec<W> codec_;
  const uint64_t fingerprint_;
};

}  // namespace td
