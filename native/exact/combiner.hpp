// Builds all the blocks of one height that have a given root.
//
// The children are blocks of the height below, each adjacent to the root and none to another. The
// one with the largest boundary comes first, which leaves little room for the others' boundaries.
// Then each remaining neighbour of the root either joins the boundary or is in a further child.
#pragma once

#include "exact/block_index.hpp"
#include "exact/set_table.hpp"

namespace td {

template <int W>
class Combiner {
 public:
  using Set = Bits<W>;

  // What all the roots of one height share.
  struct Level {
    const BitGraph<W>& graph;
    const BlockFilter<W>& filter;
    SetTable<Block<W>>& built;
    SetTable<Discarded<W>>& discarded;
    int height, max_boundary;
  };

  // Some children together. Their boundary includes the root.
  struct Union {
    Set members, boundary, tight[2];
    Set near_child, near_fresh_child;
  };

  // One thread's first children. `pending` extends the one before `next`, in ways that can be
  // exponentially many, so a pause may come in between.
  struct Share {
    ChargedVector<Union> pending;
    size_t next = 0, end = 0;
  };

  Combiner(const Level& level, int root, ChargedVector<const Block<W>*> children,
           const std::shared_ptr<Limits>& limits, Meter& meter)
      : level_(level),
        root_(root),
        around_(level.graph.rows[root]),
        firsts_(limits),
        index_of_(level.graph.size()) {
    around_.each([&](int u) { index_of_[u] = indexes_.size(), indexes_.emplace_back(limits); });
    // A child is filed under its least neighbour of the root, which is decided before the others.
    for (const Block<W>* child : children) {
      indexes_[index_of_[(child->members & around_).least()]].add(*child);
    }
    meter.spend(15 * children.size());
    for (BlockIndex<W>& index : indexes_) {
      index.build(meter);
      for (const auto& entry : index.entries()) firsts_.push_back(entry.block);
    }
  }

  // Finishes `share`, and takes more first children until none is left, which it returns, or the
  // meter runs out. Several threads may do so at once.
  bool run(Share& share, Meter& meter) {
    constexpr size_t kChunk = 16;
    while (!meter.exhausted()) {
      Union sum{};
      if (share.pending.empty()) {
        if (share.next == share.end) {
          share.next = next_.fetch_add(kChunk, std::memory_order_relaxed);
          if (share.next >= firsts_.size()) return true;
          share.end = std::min(share.next + kChunk, firsts_.size());
        }
        sum.boundary.add(root_);
        sum = with_child(sum, *firsts_[share.next++]);
      } else {
        sum = share.pending.back();
        share.pending.pop_back();
      }
      extend(sum, *firsts_[share.next - 1], share.pending, meter);
    }
    return false;
  }

 private:
  // A boundary vertex fits in below the root if it touches no child, or one child that has room for
  // it, or only children that are a level short, above which it can then sit.
  static Union with_child(Union sum, const Block<W>& child) {
    const Set joins = child.boundary & (child.fresh ? sum.near_child : sum.near_fresh_child);
    for (int r : {0, 1}) sum.tight[r] |= child.tight[r] | joins;
    sum.members |= child.members;
    sum.boundary |= child.boundary;
    sum.near_child |= child.boundary;
    if (child.fresh) sum.near_fresh_child |= child.boundary;
    return sum;
  }

  void extend(Union sum, const Block<W>& first, ChargedVector<Union>& pending, Meter& meter) {
    meter.spend(10 + 5 * W);
    const int first_least = first.members.least();
    int spare = level_.max_boundary + 1 - sum.boundary.count();
    const bool stuck = (around_ - sum.members - sum.boundary).find([&](int u) {
      const typename BlockIndex<W>::Query query{sum.members, sum.boundary, spare,
                                                first.boundary_size};
      indexes_[index_of_[u]].for_matches(query, meter, [&](const Block<W>& child) {
        // Siblings are disjoint, so their least members break a tie.
        if (child.boundary_size < first.boundary_size ||
            (child.boundary_size == first.boundary_size && child.members.least() < first_least)) {
          pending.push_back(with_child(sum, child));
        }
      });
      sum.boundary.add(u);
      return --spare < 0 || level_.filter.is_dominated(u, sum.members | Set::of(root_));
    });
    // Were every child a level short, the root would not need this rank.
    if (!stuck && sum.near_fresh_child.any()) emit(sum, meter);
  }

  void emit(Union& sum, Meter& meter) {
    sum.members.add(root_);
    sum.boundary.remove(root_);
    if (level_.height == 2) sum.tight[1] = sum.boundary;
    const Block<W> block{sum.members,
                         sum.boundary,
                         {sum.tight[0], sum.tight[1]},
                         int16_t(root_),
                         int16_t(sum.boundary.count()),
                         true};
    meter.spend(30 + 10 * W);
    if (level_.filter.is_dominated(block)) return;
    meter.spend(60);
    // Another root may not show that the block absorbs, so the verdict is kept.
    if (level_.filter.absorbs(block))
      return level_.discarded.update(block.members, [](auto&, bool) {});
    level_.built.update(block.members, [&](Block<W>& known, bool is_new) {
      if (is_new) known = block;
      for (int r : {0, 1}) known.tight[r] &= block.tight[r];
    });
  }

  const Level level_;
  const int root_;
  const Set around_;
  ChargedVector<const Block<W>*> firsts_;
  std::atomic<size_t> next_ = 0;
  std::vector<BlockIndex<W>> indexes_;
  Ints index_of_;
};

}  // namespace td
