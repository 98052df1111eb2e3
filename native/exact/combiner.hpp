// Builds all the blocks of one height that have a given root.
//
// The children are blocks of the height below, each adjacent to the root and none to another. The
// one with the largest boundary comes first, which leaves little room for the others' boundaries.
// Then each remaining neighbour of the root either joins the boundary or is in a further child.
//
// Under a group, the root leads its orbit, and the first child stands for its orbit under the
// root's stabiliser. Only the further children are tried in all their images.
#pragma once

#include "exact/block_index.hpp"
#include "exact/block_store.hpp"
#include "exact/images.hpp"

namespace td {

template <int W>
class Combiner {
 public:
  using Set = Bits<W>;

  // What all the roots of one height share.
  struct Layer {
    const BitGraph<W>& graph;
    const BlockFilter<W>& filter;
    const Group& group;
    BlockStore<W>& blocks;
    int height, max_boundary;
    int most_members;  // that a block of this height could have
  };

  // Some children together. Their boundary includes the root.
  struct Union {
    Set members, boundary, tight[2];
    Set near_child, near_fresh_child;
  };

  // One thread's first children. The one before `next` is at work, and has yet to hang from the
  // `parents`. `pending` extends it, in ways that can be exponentially many, so a pause may come in
  // between.
  struct Share {
    explicit Share(const std::shared_ptr<Limits>& limits) : pending(limits) {}

    ChargedVector<Union> pending;
    size_t next = 0;
    size_t end = 0;
    Set parents;
    RecentSets<W> heavy_sets;
  };

  // It takes the children from `first` to before `last`, in an order of its own, as first children.
  Combiner(const Layer& layer, int root, std::span<const Survivor<W>* const> children, size_t first,
           size_t last, const std::shared_ptr<Limits>& limits, Meter& meter)
      : layer_(layer),
        root_(root),
        around_(layer.graph.rows[root]),
        images_(layer.group, root, limits),
        firsts_(limits),
        next_(first),
        last_(std::min(last, children.size())),
        index_of_(layer.graph.size()) {
    around_.each([&](int u) {
      index_of_[u] = indexes_.size();
      indexes_.emplace_back(limits);
    });
    // A child is filed under its least neighbour of the root, which is decided before the others.
    auto file = [&](const Block<W>& child) {
      indexes_[index_of_[(child.members & around_).least()]].add(child);
    };
    firsts_.reserve(children.size());
    for (const Survivor<W>* child : children) {
      if (layer.group.is_trivial()) {
        if (child->may_follow) {
          file(child->block);
        } else {
          firsts_.push_back(child);
        }
      } else {
        firsts_.push_back(child);
        if (child->may_follow && !meter.expired()) images_.for_each(*child, meter, file);
      }
    }
    meter.spend(15 * children.size());
    for (BlockIndex<W>& index : indexes_) index.build(meter);
    if (!layer.group.is_trivial()) return;
    // In this order, one query finds in the cache what the last one brought there.
    for (const BlockIndex<W>& index : indexes_) {
      for (const auto& entry : index.entries())
        firsts_.push_back(reinterpret_cast<const Survivor<W>*>(entry.block));
    }
  }

  int root() const { return root_; }
  // How many first children have been handed out, from the start of their order.
  size_t taken() const { return std::min(next_.load(), last_); }

  // Finishes `share`, and takes more first children until none is left, which it returns, or the
  // meter runs out. Several threads may do so at once.
  bool run(Share& share, Meter& meter) {
    constexpr size_t kChunk = 16;
    while (!meter.exhausted()) {
      Union sum{};
      if (!share.pending.empty()) {
        sum = share.pending.back();
        share.pending.pop_back();
      } else {
        if (!share.parents.any()) {
          if (share.next == share.end) {
            share.next = next_.fetch_add(kChunk, std::memory_order_relaxed);
            if (share.next >= last_) return true;
            share.end = std::min(share.next + kChunk, last_);
          }
          share.parents = firsts_[share.next]->parents & images_.orbit();
          ++share.next;
        }
        const int parent = share.parents.least();
        const Block<W>& first = firsts_[share.next - 1]->block;
        share.parents.remove(parent);
        sum.boundary.add(root_);
        sum = with_child(sum, parent == root_ ? first : images_.below_root(first, parent));
      }
      extend(sum, firsts_[share.next - 1]->block, share, meter);
    }
    return false;
  }

 private:
  // A boundary vertex fits in below the root if it touches no child, or one child that has room for
  // it, or only children that are a rank short, above which it can then sit.
  static Union with_child(Union sum, const Block<W>& child) {
    const Set joins = child.boundary & (child.fresh ? sum.near_child : sum.near_fresh_child);
    for (int r : {0, 1}) sum.tight[r] |= child.tight[r] | joins;
    sum.members |= child.members;
    sum.boundary |= child.boundary;
    sum.near_child |= child.boundary;
    if (child.fresh) sum.near_fresh_child |= child.boundary;
    return sum;
  }

  void extend(Union sum, const Block<W>& first, Share& share, Meter& meter) {
    meter.spend(20 + 5 * W);
    int spare = layer_.max_boundary + 1 - sum.boundary.count();
    const bool stuck = (around_ - sum.members - sum.boundary).find([&](int u) {
      const typename BlockIndex<W>::Query query{sum.members, sum.boundary, spare,
                                                first.boundary_size};
      indexes_[index_of_[u]].for_matches(query, meter, [&](const Block<W>& child) {
        if (child.precedence() <= first.precedence())
          share.pending.push_back(with_child(sum, child));
      });
      sum.boundary.add(u);
      --spare;
      return spare < 0 || layer_.filter.is_dominated(u, sum.members | Set::of(root_));
    });
    // Were every child a rank short, the root would not need this rank, unless that is its floor.
    // One with no child stands at its floor, for the same reason.
    const bool needs_rank =
        sum.near_fresh_child.any() || layer_.graph.floors[root_] == layer_.height;
    if (!stuck && needs_rank) emit(sum, share.heavy_sets, meter);
  }

  void emit(Union& sum, RecentSets<W>& heavy_sets, Meter& meter) {
    sum.members.add(root_);
    sum.boundary.remove(root_);
    const Set too_high = sum.boundary & layer_.graph.with_floor_above(layer_.height - 1);
    for (int r : {0, 1}) sum.tight[r] |= too_high;
    if (layer_.height == 2) sum.tight[1] = sum.boundary;
    const Block<W> block{sum.members,
                         sum.boundary,
                         {sum.tight[0], sum.tight[1]},
                         int16_t(root_),
                         int16_t(sum.boundary.count()),
                         0,
                         true};
    meter.spend(30 + 10 * W + 3 * block.boundary_size);
    const BlockFilter<W>& filter = layer_.filter;
    if (filter.is_dominated(block)) return;
    const int spare = layer_.max_boundary - block.boundary_size;
    const bool absorbs = filter.absorbs(block);
    const bool is_cheap_to_test = spare <= filter.kSpareTestedAtOnce;
    if (is_cheap_to_test && filter.expects_heavy_part(block) &&
        (absorbs || filter.leaves_heavy_part(block, spare, heavy_sets, meter)))
      return;
    // A heavy block must be seen, and its siblings may have been dropped because of it.
    if (!filter.is_heavy(block) && lacks_siblings(block, meter)) return;
    meter.spend(110);
    // Another root may not show that the block absorbs, so the verdict is kept.
    if (absorbs) {
      layer_.blocks.discard(block.members, meter);
    } else {
      layer_.blocks.add(block, meter);
    }
  }

  // Saturation, as in layer_filter.hpp, as far as sizes tell: every possible parent touches a
  // component that is too large for a block. Many blocks of an expander end here, and are never
  // stored.
  bool lacks_siblings(const Block<W>& block, Meter& meter) const {
    if (block.boundary_size < layer_.max_boundary) return false;
    Set parents = block.boundary;
    Set rest = layer_.graph.all - block.members - block.boundary;
    while (rest.count() > layer_.most_members) {
      Set touched;
      const int size = layer_.graph.take_component(rest, touched).count();
      meter.spend(kTicksPerVisit<W> * size);
      if (size <= layer_.most_members) continue;
      parents -= touched;
      if (!parents.any()) return true;
    }
    return false;
  }

  static_assert(std::is_standard_layout_v<Survivor<W>> && offsetof(Survivor<W>, block) == 0);

  const Layer layer_;
  const int root_;
  const Set around_;
  Images<W> images_;
  ChargedVector<const Survivor<W>*> firsts_;
  std::atomic<size_t> next_;
  const size_t last_;
  std::vector<BlockIndex<W>> indexes_;
  Ints index_of_;
};

}  // namespace td
