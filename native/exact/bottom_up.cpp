#include "exact/bottom_up.hpp"

#include <condition_variable>

#include "base/parallel.hpp"
#include "exact/combiner.hpp"
#include "exact/layer_filter.hpp"

namespace td {
namespace {

// Checkpoints hold this number, so it depends on no set width and on no order of neighbours.
uint64_t fingerprint_of(const Graph& graph, int depth, BlockRules rules, const Group& group) {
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
  return fingerprint;
}

template <int W>
class BottomUp : public BottomUpSearch {
 public:
  using Set = Bits<W>;

  [[gnu::cold]] BottomUp(const Graph& graph, int depth, BlockRules rules, Group group,
                         std::shared_ptr<Limits> limits)
      : graph_(graph),
        group_(std::move(group)),
        filter_(graph_, depth, rules, group_.representatives()),
        codec_(graph.size()),
        fingerprint_(fingerprint_of(graph, depth, rules, group_)),
        depth_(depth),
        most_load_(rules.most_load),
        saturation_(rules.saturation),
        limits_(limits),
        blocks_(group_, limits),
        totals_(graph.size()),
        starts_(graph.size()),
        next_root_(graph.size()) {
    Meter meter(limits, 0);
    for (int v = 0; v < graph.size(); ++v) {
      const Set& row = graph_.rows[v];
      const int16_t root = v, degree = graph.degree(v);
      max_degree_ = std::max<int>(max_degree_, degree);
      const Block<W> leaf{Set::of(v), row, {row, row}, root, degree, 0, true};
      if (degree < depth && !filter_.is_dominated(leaf)) blocks_.add(leaf, meter);
    }
  }

  std::optional<bool> advance(Meter& meter, int threads) override {
    // Once the limits have expired, a step may have been cut short.
    while (!meter.exhausted() && !limits_->expired()) {
      if (next_root_ < graph_.size() || !open_.empty() || !paused_.empty()) {
        combine_here(meter, threads);
      } else if (filtered_ < kShards) {
        filter_here(meter, threads);
      } else if (const std::optional<bool> answer = finish_layer(meter, threads)) {
        return answer;
      }
    }
    return std::nullopt;
  }

  void combine_here(Meter& meter, int threads) override {
    const int workers = layer_size_ * group_.order() < 500 ? 1 : threads;
    const int64_t step = workers == 1 ? meter.left() : std::min(meter.left(), kStep);
    std::atomic<int64_t> work = 0;
    blocks_.expect(workers);
    // The threads draw on one allowance, and go on while one builds an index, so that none waits.
    run_workers(workers, [&](int) {
      for (bool is_in_time = true; is_in_time || building_;
           is_in_time = work / workers < meter.left()) {
        Meter own = meter.fork(step, work / workers);
        while (std::optional<Task> task = take_task(own, is_in_time)) {
          const bool is_done = task->combiner->run(task->share, own);
          const std::lock_guard lock(lock_);
          is_done ? void(std::erase(open_, task->combiner)) : paused_.push_back(std::move(*task));
        }
        work += own.work();
        if (own.expired() || !own.exhausted()) break;
      }
    });
    meter.spend(work / workers + 1);
  }

  void filter_here(Meter& meter, int threads) override { filter_pieces(meter, threads, true); }

  std::optional<bool> finish_layer(Meter& meter, int threads) override {
    filter_pieces(meter, threads, false);
    if (limits_->expired()) return std::nullopt;
    blocks_.built.clear();
    open_layer();
    carry(threads);
    if (limits_->expired()) return std::nullopt;
    if (last_.any()) return true;
    if (roots_.back().empty()) {
      if (heaviest() > most_load_) throw HeavyBlock();
      return false;
    }
    // A block of height k has no boundary, and so is the whole graph.
    if (height_ > depth_) throw std::logic_error("bug in treedepth: a search has passed its depth");
    meter.spend(40'000 + 100 * layer_size_);
    return std::nullopt;
  }

  int filtered_pieces() const override { return filtered_; }
  int words() const override { return W; }

  [[gnu::cold]] void load_filtered(const StampedSpans& pieces, int threads) override {
    if (pieces.size() > kShards) throw std::invalid_argument("too many pieces");
    for (const StampedSpan& piece : pieces) require_stamp(piece.stamp, height_);
    begin_filtering(threads);
    for (size_t piece = 0; piece < pieces.size(); ++piece) {
      survivors_[piece].clear();
      judged_[piece] = blocks_.built.size_of(piece);
    }
    read_pieces(pieces, threads);
    for (filtered_ = 0; filtered_ < int(pieces.size()); ++filtered_) {
      for (const Survivor<W>& survivor : survivors_[filtered_]) {
        if (blocks_.built.shard_of(survivor.block.members) != filtered_)
          throw std::invalid_argument("a block is in the wrong piece");
      }
    }
  }

  [[gnu::cold]] Ints order() const override {
    Ints order;
    (graph_.all - last_).each([&](int v) { order.push_back(v); });
    int64_t work = 0;
    auto with_image = [&](const Set& set) { return std::pair(set, group_.canonical(set, work)); };
    std::vector pending = {with_image(last_)};
    for (auto layer = roots_.rbegin(); layer != roots_.rend(); ++layer) {
      decltype(pending) lower;
      for (const auto& known : *layer) {
        std::erase_if(pending, [&](const auto& block) {
          if (block.second.set != known.first) return false;
          block.first.each([&](int v) {
            if (group_.apply(block.second.element, v) == known.second) order.push_back(v);
          });
          for (Set rest = block.first - Set::of(order.back()); rest.any();)
            lower.push_back(with_image(graph_.take_component(rest)));
          return true;
        });
      }
      pending.insert(pending.end(), lower.begin(), lower.end());
    }
    if (!pending.empty()) throw std::logic_error("a block of the tree is not known");
    std::reverse(order.begin(), order.end());
    return order;
  }

  int heaviest() const override { return blocks_.heaviest(); }
  void note_load(int load) override { blocks_.note_load(load); }

  int height() const override { return height_; }
  int64_t layer_size() const override { return layer_size_; }
  Stamp stamp() const override { return {fingerprint_, height_}; }
  Ints totals() const override { return totals_; }

  [[gnu::cold]] Ints progress() const override {
    Ints done = starts_;
    std::copy_n(totals_.begin(), next_root_, done.begin());
    for (int root : cut_short_) done[root] = starts_[root];
    for (const auto& combiner : open_) done[combiner->root()] = combiner->taken();
    for (const auto& [combiner, share] : paused_) {
      const size_t unfinished = share.end ? share.next - 1 : combiner->taken();
      done[combiner->root()] = std::min<size_t>(done[combiner->root()], unfinished);
    }
    return done;
  }

  [[gnu::cold]] void set_progress(Stamp stamp, IntSpan progress) override {
    require_stamp(stamp, height_);
    if (progress.size() != totals_.size()) throw std::invalid_argument("not one for each root");
    for (int root = 0; root < graph_.size(); ++root)
      require_in_range(progress.subspan(root, 1), 0, totals_[root] + 1);
    starts_.assign(progress.begin(), progress.end());
    open_.clear(), paused_.clear();
    next_root_ = starts_ == totals_ ? graph_.size() : 0;
  }

  int layer_pieces() const override { return survivors_.size(); }

  StampedRecords layer_piece(int piece) const override {
    Records records(limits_);
    for (const Survivor<W>& survivor : survivors_.at(piece)) codec_.write(survivor, records);
    return {{fingerprint_, is_filtering_ ? height_ : height_ - 1}, std::move(records)};
  }

  [[gnu::cold]] void load_layer(int height, const StampedSpans& pieces, bool is_helper,
                                int threads) override {
    if (height < 2 || height > depth_) throw std::invalid_argument("no such height");
    for (const StampedSpan& piece : pieces) require_stamp(piece.stamp, height - 1);
    open_.clear(), paused_.clear();
    survivors_.assign(pieces.size(), ChargedVector<Survivor<W>>(limits_));
    read_pieces(pieces, threads);
    blocks_.built.clear(), blocks_.take_most_members();
    height_ = height - 1;
    open_layer(is_helper);
  }

  [[gnu::cold]] void remember(int height, StampedSpan piece) override {
    require_stamp(piece.stamp, height);
    Roots& roots = roots_.at(height - 1);
    codec_.read(piece.records, [&](const Survivor<W>& survivor, bool) {
      if (survivor.block.fresh) roots.emplace_back(survivor.block.members, survivor.block.root);
    });
  }

  void keep_log() override { blocks_.keep_log(); }

  [[gnu::cold]] std::pair<StampedRecords, StampedRecords> take_log() override {
    std::vector<Records> logs = blocks_.take_log();
    const std::span<Records> all(logs);
    return {{stamp(), joined(all.first(all.size() / 2), limits_)},
            {stamp(), joined(all.last(all.size() / 2), limits_)}};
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
      const auto& children = children_.at(ranges[i]);
      require_in_range(ranges.subspan(i + 1, 2), 0, children.size() + 1);
      Combiner<W> combiner(layer_for(blocks), ranges[i], children, ranges[i + 1], ranges[i + 2],
                           limits, meter);
      typename Combiner<W>::Share share{Unions(limits)};
      if (!combiner.run(share, meter) || limits->expired()) return std::nullopt;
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
  using Unions = ChargedVector<typename Combiner<W>::Union>;

  struct Task {
    std::shared_ptr<Combiner<W>> combiner;
    typename Combiner<W>::Share share;
  };

  static Records joined(std::span<Records> parts, const std::shared_ptr<Limits>& limits) {
    Records whole(limits);
    size_t size = 0;
    for (const Records& part : parts) size += part.size();
    whole.reserve(size);
    for (const Records& part : parts) whole.insert(whole.end(), part.begin(), part.end());
    return whole;
  }

  void require_stamp(Stamp stamp, int height) const {
    if (stamp.search != fingerprint_) throw std::invalid_argument("this work is of another search");
    if (stamp.height != height) throw std::invalid_argument("this work is of another height");
  }

  typename Combiner<W>::Layer layer_for(BlockStore<W>& blocks) const {
    // A root has at most one child for each of its neighbours.
    const int most_members = saturation_ ? 1 + max_degree_ * largest_child_ : graph_.size();
    return {graph_, filter_, group_, blocks, height_, depth_ - height_, most_members};
  }

  // Prefers a paused task, and then a new root. When none is left, threads share the last ones.
  std::optional<Task> take_task(Meter& meter, bool may_begin) {
    std::unique_lock lock(lock_);
    if (meter.exhausted()) return std::nullopt;
    if (!paused_.empty()) {
      Task task = std::move(paused_.back());
      paused_.pop_back();
      return task;
    }
    if (!may_begin) return std::nullopt;
    while (next_root_ < graph_.size() && starts_[next_root_] == totals_[next_root_]) ++next_root_;
    if (next_root_ == graph_.size()) {
      // Under a group there may be one root only, whose index another thread is still building.
      is_built_.wait(lock, [&] { return !building_ || !open_.empty(); });
      if (open_.empty()) return std::nullopt;
      return Task{open_.front(), {Unions(limits_)}};
    }
    const int root = next_root_++;
    std::shared_ptr<Combiner<W>> combiner;
    std::exception_ptr error;
    ++building_, lock.unlock();
    try {
      combiner = std::make_shared<Combiner<W>>(layer_for(blocks_), root, children_[root],
                                               starts_[root], totals_[root], limits_, meter);
    } catch (...) {
      error = std::current_exception();
    }
    lock.lock(), --building_, is_built_.notify_all();
    if (error) std::rethrow_exception(error);
    if (limits_->expired()) return cut_short_.push_back(root), std::nullopt;
    return Task{open_.emplace_back(combiner), {Unions(limits_)}};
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

  // Done early, this keeps blocks that are found again out of the log. A loaded height puts it off.
  void carry(int threads) {
    if (std::exchange(has_carried_, true)) return;
    const int workers = layer_size_ < 2000 ? 1 : threads;
    blocks_.expect(workers);
    for_chunks(survivors_.size(), 1, workers, *limits_, [&](uint64_t piece, uint64_t) {
      for (const Survivor<W>& survivor : survivors_[piece]) {
        if (survivor.block.boundary_size <= depth_ - height_) blocks_.carry(survivor.block);
      }
    });
  }

  void begin_filtering(int threads) {
    if (std::exchange(is_filtering_, true)) return;
    if (progress() != totals_) throw std::logic_error("a height is not complete");
    carry(threads);
    open_.clear(), paused_.clear(), children_.clear();
    survivors_.assign(kShards, ChargedVector<Survivor<W>>(limits_));
    judged_.assign(kShards, 0);
    most_members_ = blocks_.take_most_members();
  }

  // It may pause after any block. If the limits expire, none of this call counts.
  void filter_pieces(Meter& meter, int threads, bool may_pause) {
    begin_filtering(threads);
    const int workers = blocks_.built.size() * group_.order() < 2000 ? 1 : threads;
    std::atomic<int64_t> work = 0;
    std::atomic<int> next = filtered_;
    run_workers(workers, [&](int) {
      Meter own = meter.fork(meter.left());
      LayerFilter<W> layer_filter{graph_,      filter_,          group_,        blocks_,
                                  saturation_, depth_ - height_, most_members_, own};
      auto must_pause = [&] { return may_pause ? own.exhausted() : own.expired(); };
      for (int piece; !must_pause() && (piece = next++) < kShards;) {
        size_t index = judged_[piece];
        for (; index < blocks_.built.size_of(piece) && !must_pause(); ++index) {
          if (const auto survivor = layer_filter.survivor_of(blocks_.built.record_in(piece, index)))
            survivors_[piece].push_back(*survivor);
        }
        judged_[piece] = index;
      }
      work += own.work();
    });
    meter.spend(work / workers);
    if (limits_->expired()) return;
    while (filtered_ < kShards && judged_[filtered_] == blocks_.built.size_of(filtered_))
      ++filtered_;
  }

  // The survivors become the children of the next height.
  void open_layer(bool is_helper = false) {
    children_.assign(graph_.size(), ChargedVector<const Survivor<W>*>(limits_));
    roots_.resize(height_ - 1, Roots(limits_));
    Roots& roots = roots_.emplace_back(limits_);
    layer_size_ = largest_child_ = 0;
    for (const auto& piece : survivors_) {
      if (limits_->expired()) return;
      layer_size_ += piece.size();
      for (const Survivor<W>& survivor : piece) {
        const Block<W>& block = survivor.block;
        survivor.parents.each([&](int v) {
          auto& children = children_[group_.representatives()[v]];
          if (group_.is_trivial() || children.empty() || children.back() != &survivor)
            children.push_back(&survivor);
        });
        largest_child_ = std::max(largest_child_, block.members.count());
        if (is_helper) continue;
        if (block.fresh) roots.emplace_back(block.members, block.root);
        // The early finish: all the other vertices fit on a path above this block.
        if (graph_.size() - block.members.count() <= depth_ - height_) last_ = block.members;
      }
    }
    if (layer_size_ > INT32_MAX) throw std::bad_alloc();
    for (int root = 0; root < graph_.size(); ++root) totals_[root] = children_[root].size();
    starts_.assign(graph_.size(), 0);
    ++height_;
    next_root_ = filtered_ = 0;
    has_carried_ = is_filtering_ = false;
  }

  static constexpr int kShards = SetTable<Block<W>>::kShards;
  static constexpr int64_t kStep = 4'000'000;
  using Roots = ChargedVector<std::pair<Set, int>>;

  const BitGraph<W> graph_;
  const Group group_;
  const BlockFilter<W> filter_;
  const RecordCodec<W> codec_;
  const uint64_t fingerprint_;
  const int depth_, most_load_;
  const bool saturation_;
  const std::shared_ptr<Limits> limits_;
  int height_ = 1;  // of the blocks being built
  BlockStore<W> blocks_;
  std::vector<ChargedVector<Survivor<W>>> survivors_;        // of the height below
  std::vector<ChargedVector<const Survivor<W>*>> children_;  // the same, by possible parent
  int64_t layer_size_ = 0;
  int max_degree_ = 0, largest_child_ = 0;
  std::vector<Roots> roots_;  // of each height, for the way back
  Set last_;
  bool has_carried_ = false, is_filtering_ = false;
  int filtered_ = 0, most_members_ = 0;
  std::vector<size_t> judged_;  // for each piece, how many of its blocks have been filtered

  std::mutex lock_;
  std::condition_variable is_built_;
  Ints totals_, starts_;
  Ints cut_short_;  // the roots whose index may be incomplete
  int next_root_;
  std::atomic<int> building_ = 0;
  std::vector<std::shared_ptr<Combiner<W>>> open_;
  std::vector<Task> paused_;
};

}  // namespace

std::unique_ptr<BottomUpSearch> bottom_up_search(const Graph& graph, int depth, BlockRules rules,
                                                 Group group, std::shared_ptr<Limits> limits) {
  if (rules.most_load < graph.size()) throw std::invalid_argument("two blocks could be heavy");
  if (group.size() != graph.size()) throw std::invalid_argument("a group of another graph");
  return make_search<BottomUpSearch, BottomUp, 1, 2, 3, 4, 8, 32>(graph, depth, rules, group,
                                                                  limits);
}

}  // namespace td
