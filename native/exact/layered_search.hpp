// The bottom-up search itself. For each height it combines the blocks of the height below, filters
// the new ones, and makes the survivors the children of the next. savable_search.hpp adds the rest
// of the interface.
#pragma once

#include "base/parallel.hpp"
#include "exact/bottom_up.hpp"
#include "exact/layer_filter.hpp"
#include "exact/root_queue.hpp"

namespace td {

template <int W>
class LayeredSearch : public BottomUpSearch {
 public:
  using Set = Bits<W>;

  [[gnu::cold]] LayeredSearch(const Graph& graph, int depth, BlockRules rules, Group group,
                              std::shared_ptr<Limits> limits)
      : graph_(graph),
        group_(std::move(group)),
        filter_(graph_, depth, rules, group_.representatives()),
        depth_(depth),
        rules_(rules),
        limits_(limits),
        blocks_(group_, limits),
        queue_(graph.size(), limits) {
    for (int v = 0; v < graph.size(); ++v) max_degree_ = std::max(max_degree_, graph.degree(v));
    add_leaves();
  }

  std::optional<bool> advance(Meter& meter, int threads) final {
    // Once the limits have expired, a step may have been cut short.
    while (!meter.exhausted() && !limits_->expired()) {
      if (queue_.has_work()) {
        combine_here(meter, threads);
      } else if (filtered_ < kPieces) {
        filter_here(meter, threads);
      } else if (const std::optional<bool> answer = finish_layer(meter, threads)) {
        return answer;
      }
    }
    return std::nullopt;
  }

  void combine_here(Meter& meter, int threads) final {
    const int workers = layer_size_ * group_.order() < kCombinedAlone ? 1 : threads;
    const int64_t step = workers == 1 ? meter.left() : std::min(meter.left(), kSharedStep);
    std::atomic<int64_t> work = 0;
    blocks_.expect(workers);
    // The threads draw on one allowance, and go on while one builds an index, so that none waits.
    run_workers(workers, [&](int) {
      bool is_in_time = true;
      while (is_in_time || queue_.is_building()) {
        Meter own = meter.fork(step, work / workers);
        work_on_roots(own, is_in_time);
        work += own.work();
        const bool has_run_dry = !own.exhausted();
        if (own.expired() || has_run_dry) break;
        is_in_time = work / workers < meter.left();
      }
    });
    meter.spend(work / workers + 1);
  }

  void filter_here(Meter& meter, int threads) final {
    filter_pieces(meter, threads, /*may_pause=*/true);
  }

  std::optional<bool> finish_layer(Meter& meter, int threads) final {
    filter_pieces(meter, threads, /*may_pause=*/false);
    if (limits_->expired()) return std::nullopt;
    blocks_.built.clear();
    open_layer();
    carry(threads);
    if (limits_->expired()) return std::nullopt;
    if (last_block_.any()) return true;
    const bool awaits_floor = height_ <= std::min(graph_.highest_floor(), depth_);
    if (roots_.back().empty() && !awaits_floor) {
      if (heaviest() > rules_.most_load) throw HeavyBlock();
      return false;
    }
    // A block of height k has no boundary, and so is the whole graph.
    if (height_ > depth_) throw std::logic_error("bug in treedepth: a search has passed its depth");
    meter.spend(40'000 + 100 * layer_size_);
    return std::nullopt;
  }

  // From the top down, each block is looked up for its root, and falls into its children.
  [[gnu::cold]] Ints order() const final {
    Ints top_down;
    (graph_.all - last_block_).each([&](int v) { top_down.push_back(v); });
    std::vector<Subtree> pending = {subtree_on(last_block_)};
    for (auto layer = roots_.rbegin(); layer != roots_.rend(); ++layer) {
      std::vector<Subtree> children;
      for (const Rooted& known : *layer) {
        std::erase_if(pending, [&](const Subtree& subtree) {
          if (subtree.image.set != known.members) return false;
          const int root = preimage(known.root, subtree);
          top_down.push_back(root);
          Set rest = subtree.members - Set::of(root);
          while (rest.any()) children.push_back(subtree_on(graph_.take_component(rest)));
          return true;
        });
      }
      pending.insert(pending.end(), children.begin(), children.end());
    }
    if (!pending.empty()) throw std::logic_error("a block of the tree is not known");
    return Ints(top_down.rbegin(), top_down.rend());
  }

  int heaviest() const final { return blocks_.heaviest(); }
  int height() const final { return height_; }
  int64_t layer_size() const final { return layer_size_; }
  int filtered_pieces() const final { return filtered_; }

 protected:
  // A layer is filtered in pieces, one for each shard of the table.
  static constexpr int kPieces = SetTable<Block<W>>::kShards;

  struct Rooted {
    Set members;
    int root;
  };

  typename Combiner<W>::Layer layer_for(BlockStore<W>& blocks) const {
    // A root has at most one child for each of its neighbours.
    const int most_members = rules_.saturation ? 1 + max_degree_ * largest_child_ : graph_.size();
    return {graph_, filter_, group_, blocks, height_, depth_ - height_, most_members};
  }

  void begin_filtering(int threads) {
    if (is_filtering_) return;
    is_filtering_ = true;
    if (queue_.progress() != queue_.totals()) throw std::logic_error("a height is not complete");
    carry(threads);
    queue_.drop_tasks();
    children_.clear();
    survivors_.assign(kPieces, ChargedVector<Survivor<W>>(limits_));
    judged_.assign(kPieces, 0);
    most_members_ = blocks_.take_most_members();
  }

  // The survivors become the children of the next height. A helper never gives a tree.
  void open_layer(bool is_helper = false) {
    children_.assign(graph_.size(), ChargedVector<const Survivor<W>*>(limits_));
    roots_.resize(height_ - 1, ChargedVector<Rooted>(limits_));
    roots_.emplace_back(limits_);
    layer_size_ = 0;
    largest_child_ = 0;
    for (const auto& piece : survivors_) {
      if (limits_->expired()) return;
      layer_size_ += piece.size();
      for (const Survivor<W>& survivor : piece) {
        file_as_child(survivor);
        if (!is_helper) note_for_tree(survivor.block);
      }
    }
    if (layer_size_ > INT32_MAX) throw std::bad_alloc();
    Ints totals;
    for (const auto& children : children_) totals.push_back(children.size());
    queue_.begin(std::move(totals));
    ++height_;
    filtered_ = 0;
    has_carried_ = false;
    is_filtering_ = false;
  }

  const BitGraph<W> graph_;
  const Group group_;
  const BlockFilter<W> filter_;
  const int depth_;
  const BlockRules rules_;
  const std::shared_ptr<Limits> limits_;

  int height_ = 1;  // of the blocks being built
  BlockStore<W> blocks_;
  std::vector<ChargedVector<Survivor<W>>> survivors_;        // of the height below, by piece
  std::vector<ChargedVector<const Survivor<W>*>> children_;  // the same, by possible parent
  std::vector<ChargedVector<Rooted>> roots_;                 // of each height, for the way back
  RootQueue<W> queue_;

  bool is_filtering_ = false;   // `survivors_` are then those of this height
  int filtered_ = 0;            // so many pieces, from the first, are done
  std::vector<size_t> judged_;  // for each piece, how many of its blocks have been filtered

 private:
  // With fewer blocks than these, counted in all their images, more threads do not pay.
  static constexpr int kCombinedAlone = 500;
  static constexpr int kFilteredAlone = 2000;
  // The same for carrying, which looks at no image.
  static constexpr int kCarriedAlone = 2000;
  // After so much work, a thread looks whether all together have used up the allowance.
  static constexpr int64_t kSharedStep = 4'000'000;

  // A set of the tree, and the image that stands for its orbit in the tables.
  struct Subtree {
    Set members;
    Group::Image<W> image;
  };

  Subtree subtree_on(const Set& members) const {
    int64_t work = 0;
    return {members, group_.canonical(members, work)};
  }

  // The member of a subtree that is this vertex in its image.
  int preimage(int vertex, const Subtree& subtree) const {
    int found = -1;
    subtree.members.each([&](int v) {
      if (group_.apply(subtree.image.element, v) == vertex) found = v;
    });
    return found;
  }

  void work_on_roots(Meter& meter, bool may_begin) {
    auto build = [&](int root, size_t first, size_t last) {
      return std::make_shared<Combiner<W>>(layer_for(blocks_), root, children_[root], first, last,
                                           limits_, meter);
    };
    while (auto task = queue_.take(meter, may_begin, build)) {
      queue_.work_on(std::move(*task), meter);
    }
  }

  // Done early, this keeps blocks that are found again out of the log. A loaded height puts it off.
  void carry(int threads) {
    if (has_carried_) return;
    has_carried_ = true;
    const int workers = layer_size_ < kCarriedAlone ? 1 : threads;
    blocks_.expect(workers);
    for_chunks(survivors_.size(), 1, workers, *limits_, [&](uint64_t piece, uint64_t) {
      for (const Survivor<W>& survivor : survivors_[piece]) {
        if (survivor.block.boundary_size <= depth_ - height_)
          blocks_.carry(survivor.block, graph_.with_floor_above(height_));
      }
    });
    if (height_ > 1) add_leaves();
  }

  // A vertex by itself is a block at the height of its floor.
  void add_leaves() {
    Meter meter(limits_, 0);
    const Set too_high = graph_.with_floor_above(height_ - 1);
    (too_high - graph_.with_floor_above(height_)).each([&](int v) {
      const Set& row = graph_.rows[v];
      const int16_t root = v;
      const int16_t degree = row.count();
      const Set tight = row & too_high;
      const Block<W> leaf{Set::of(v), row, {tight, height_ <= 2 ? row : tight}, root, degree,
                          0,          true};
      if (degree <= depth_ - height_ && !filter_.is_dominated(leaf)) blocks_.add(leaf, meter);
    });
  }

  // It may pause after any block. If the limits expire, none of this call counts.
  void filter_pieces(Meter& meter, int threads, bool may_pause) {
    begin_filtering(threads);
    const int workers = blocks_.built.size() * group_.order() < kFilteredAlone ? 1 : threads;
    std::atomic<int64_t> work = 0;
    std::atomic<int> next_piece = filtered_;
    run_workers(workers, [&](int) {
      Meter own = meter.fork(meter.left());
      LayerFilter<W> layer_filter{graph_,
                                  filter_,
                                  group_,
                                  blocks_,
                                  rules_.saturation,
                                  depth_ - height_,
                                  most_members_,
                                  graph_.with_floor_above(height_ + 1),
                                  own};
      auto must_pause = [&] { return may_pause ? own.exhausted() : own.expired(); };
      while (!must_pause()) {
        const int piece = next_piece++;
        if (piece >= kPieces) break;
        filter_piece(piece, layer_filter, must_pause);
      }
      work += own.work();
    });
    meter.spend(work / workers);
    if (limits_->expired()) return;
    while (filtered_ < kPieces && judged_[filtered_] == blocks_.built.size_of(filtered_)) {
      ++filtered_;
    }
  }

  template <class Test>
  void filter_piece(int piece, LayerFilter<W>& layer_filter, Test must_pause) {
    size_t index = judged_[piece];
    for (; index < blocks_.built.size_of(piece) && !must_pause(); ++index) {
      const auto survivor = layer_filter.survivor_of(blocks_.built.record_in(piece, index));
      if (survivor) survivors_[piece].push_back(*survivor);
    }
    judged_[piece] = index;
  }

  // Only one root of each orbit is tried, and it gets each child once.
  void file_as_child(const Survivor<W>& survivor) {
    (survivor.parents - graph_.with_floor_above(height_ + 1)).each([&](int v) {
      auto& children = children_[group_.representatives()[v]];
      const bool is_filed =
          !group_.is_trivial() && !children.empty() && children.back() == &survivor;
      if (!is_filed) children.push_back(&survivor);
    });
    largest_child_ = std::max(largest_child_, survivor.block.members.count());
  }

  void note_for_tree(const Block<W>& block) {
    if (block.fresh) roots_.back().push_back({block.members, block.root});
    // The early finish: all the other vertices fit on a path above this block.
    if (graph_.size() - block.members.count() > depth_ - height_) return;
    if (graph_.with_floor_above(height_ + 1).within(block.members)) last_block_ = block.members;
  }

  int max_degree_ = 0;
  int64_t layer_size_ = 0;  // the blocks of the height below
  int largest_child_ = 0;   // the members of the largest of those
  int most_members_ = 0;    // the same for this height, once it is complete
  bool has_carried_ = false;
  Set last_block_;  // empty, until a tree is found
};

}  // namespace td
