#include "exact/bottom_up.hpp"

#include "core/parallel.hpp"
#include "exact/combiner.hpp"

namespace td {
namespace {

template <int W>
class BottomUp : public Search {
 public:
  using Set = Bits<W>;

  BottomUp(const Graph& graph, int depth, BlockRules rules, std::shared_ptr<Limits> limits)
      : graph_(graph),
        filter_(graph_, rules),
        depth_(depth),
        limits_(limits),
        built_(limits),
        discarded_(limits),
        saturation_(rules.saturation) {
    for (int v = 0; v < graph.size(); ++v) {
      const Set& row = graph_.rows[v];
      const Block<W> leaf{Set::of(v), row, {row, row}, int16_t(v), int16_t(graph.degree(v)), true};
      if (graph.degree(v) < depth && !filter_.is_dominated(leaf))
        built_.update(leaf.members, [&](Block<W>& slot, bool) { slot = leaf; });
    }
    next_root_ = graph.size();
  }

  std::optional<bool> advance(Meter& meter, int threads) override {
    while (!meter.exhausted()) {
      if (next_root_ == graph_.size() && open_.empty() && paused_.empty()) {
        if (const std::optional<bool> answer = close_level(meter, threads)) return answer;
        if (limits_->expired()) break;
      }
      const int workers = block_count_ < 500 ? 1 : threads;
      std::atomic<int64_t> work = 0;
      run_workers(workers, [&](int) {
        Meter own = meter.fork(meter.left());
        while (std::optional<Task> task = take_task(own)) {
          const bool is_done = task->combiner->run(task->share, own);
          const std::lock_guard lock(lock_);
          is_done ? void(std::erase(open_, task->combiner)) : paused_.push_back(std::move(*task));
        }
        work += own.work();
      });
      meter.spend(work / workers + 1);
      if (limits_->expired()) break;  // a combiner may have been cut short
    }
    return std::nullopt;
  }

  Ints order() const override {
    Ints order;
    (graph_.all - last_).each([&](int v) { order.push_back(v); });
    std::vector<Set> pending = {last_};
    for (auto level = roots_.rbegin(); level != roots_.rend(); ++level) {
      std::vector<Set> lower;
      for (const auto& [members, root] : *level) {
        if (!std::erase(pending, members)) continue;
        order.push_back(root);
        for (Set rest = members - Set::of(root); rest.any();)
          lower.push_back(graph_.take_component(rest));
      }
      pending.insert(pending.end(), lower.begin(), lower.end());
    }
    std::reverse(order.begin(), order.end());
    return order;
  }

 private:
  struct Task {
    std::shared_ptr<Combiner<W>> combiner;
    typename Combiner<W>::Share share;
  };

  // Prefers a paused task, and then a new root. When none is left, threads share the last ones.
  std::optional<Task> take_task(Meter& meter) {
    using Unions = ChargedVector<typename Combiner<W>::Union>;
    std::unique_lock lock(lock_);
    if (meter.exhausted()) return std::nullopt;
    if (!paused_.empty()) {
      Task task = std::move(paused_.back());
      paused_.pop_back();
      return task;
    }
    if (next_root_ == graph_.size()) {
      if (open_.empty()) return std::nullopt;
      return Task{open_.front(), {Unions(limits_)}};
    }
    const int root = next_root_++;
    lock.unlock();
    const typename Combiner<W>::Level level{graph_,     filter_, built_,
                                            discarded_, height_, depth_ - height_};
    auto combiner =
        std::make_shared<Combiner<W>>(level, root, std::move(children_[root]), limits_, meter);
    lock.lock();
    return Task{open_.emplace_back(combiner), {Unions(limits_)}};
  }

  // The boundary vertices that could be the parent of a block.
  //
  // Saturation. If |N(S)| = k - h, the ancestors of S are exactly N(S). Every other component of
  // G - N(S) that touches the parent of S is then its sibling, and so a block of this height too.
  Set possible_parents(const Block<W>& block) const {
    Set parents = block.boundary;
    if (!saturation_ || block.boundary_size < depth_ - height_) return parents;
    for (Set rest = graph_.all - block.members - block.boundary; rest.any() && parents.any();) {
      Set touched;
      const Set other = graph_.take_component(rest, touched);
      if (touched.meets(parents) && !built_.contains(other)) parents -= touched;
    }
    return parents;
  }

  bool survives(const Block<W>& block) const {
    auto fits = [&](const Set& set) { return discarded_.contains(set) || built_.contains(set); };
    return !filter_.absorbs(block) && !discarded_.contains(block.members) &&
           !filter_.absorbs(block, fits);
  }

  void sift_shard(int shard, Meter& meter) {
    for (const Block<W>& block : built_.slots(shard)) {
      if (!block.members.any()) continue;
      meter.spend(100 + 30 * W);
      if (meter.expired()) return;
      if (!survives(block)) continue;
      meter.spend(graph_.size() * (1 + W) / 2);
      const Set parents = possible_parents(block);
      if (parents.any() || !block.boundary.any()) survivors_[shard].push_back({block, parents});
    }
  }

  // The blocks just built become the children of the next height.
  std::optional<bool> close_level(Meter& meter, int threads) {
    survivors_.assign(built_.kShards, ChargedVector<Survivor>(limits_));
    std::atomic<int64_t> work = 0;
    const int workers = built_.size() < 2000 ? 1 : threads;
    for_chunks(built_.kShards, 1, workers, *limits_, [&](uint64_t shard, uint64_t) {
      Meter own = meter.fork(0);
      sift_shard(shard, own);
      work += own.work();
    });
    meter.spend(work / workers);
    built_.clear();

    children_.assign(graph_.size(), ChargedVector<const Block<W>*>(limits_));
    auto& roots = roots_.emplace_back(limits_);
    block_count_ = 0;
    for (const auto& shard : survivors_) {
      if (limits_->expired()) return std::nullopt;
      block_count_ += shard.size();
      for (const auto& [block, parents] : shard) {
        parents.each([&, child = &block](int v) { children_[v].push_back(child); });
        if (block.fresh) roots.emplace_back(block.members, block.root);
        // The early finish: all the other vertices fit on a path above this block.
        if (graph_.size() - block.members.count() <= depth_ - height_) last_ = block.members;
        if (block.boundary_size < depth_ - height_) carry(block);
      }
    }
    if (last_.any() || roots.empty()) return last_.any();
    meter.spend(100 * block_count_);
    ++height_;
    next_root_ = 0;
    return std::nullopt;
  }

  // A block may also hang higher than its own height asks. Any one vertex then fits on top of it.
  void carry(Block<W> block) {
    block.tight[0] = block.tight[1] = {};
    block.fresh = false;
    built_.update(block.members, [&](Block<W>& slot, bool) { slot = block; });
  }

  struct Survivor {
    Block<W> block;
    Set parents;
  };

  const BitGraph<W> graph_;
  const BlockFilter<W> filter_;
  const int depth_;
  const std::shared_ptr<Limits> limits_;
  int height_ = 1;  // of the blocks being built
  SetTable<Block<W>> built_;
  SetTable<Discarded<W>> discarded_;
  const bool saturation_;
  std::vector<ChargedVector<Survivor>> survivors_;        // of the height below, by shard
  std::vector<ChargedVector<const Block<W>*>> children_;  // the same, by possible parent
  size_t block_count_ = 0;
  std::vector<ChargedVector<std::pair<Set, int>>> roots_;  // of each height, for the way back
  Set last_;

  std::mutex lock_;
  int next_root_;
  std::vector<std::shared_ptr<Combiner<W>>> open_;
  std::vector<Task> paused_;
};

}  // namespace

std::unique_ptr<Search> bottom_up_search(const Graph& graph, int depth, bool domination,
                                         bool absorption, bool saturation,
                                         std::shared_ptr<Limits> limits) {
  return make_search<BottomUp, 1, 2, 3, 4, 8, 16, 32>(
      graph, depth, BlockRules{domination, absorption, saturation}, limits);
}

}  // namespace td
