// The rules that need all the blocks of a height, and so run once it is complete.
#pragma once

#include "exact/block_store.hpp"

namespace td {

template <int W>
class LayerFilter {
 public:
  using Set = Bits<W>;

  const BitGraph<W>& graph;
  const BlockFilter<W>& filter;
  const Group& group;
  const BlockStore<W>& blocks;
  const bool saturation;
  const int max_boundary;
  const int most_members;         // of any block of this height
  const Set too_high_for_parent;  // by their floors
  Meter& meter;
  RecentSets<W> heavy_sets = {};

  std::optional<Survivor<W>> survivor_of(const Block<W>& block) {
    meter.spend(100 + 30 * W);
    if (filter.absorbs(block) || blocks.discarded.contains(block.members)) return std::nullopt;
    const bool absorbs = filter.absorbs(block, [&](const Set& set) {
      const Set image = blocks.canonical(set, meter);
      return blocks.discarded.contains(image) || blocks.built.contains(image);
    });
    if (absorbs) return std::nullopt;
    const int spare = max_boundary - block.boundary_size;
    const bool is_tested = block.fresh && spare <= filter.kSpareTestedAtOnce;
    if (!is_tested && spare <= filter.kMostSpareTested &&
        filter.leaves_heavy_part(block, spare, heavy_sets, meter))
      return std::nullopt;
    meter.spend(kTicksPerVisit<W> * graph.size() * 2 / 3);
    const Set parents = possible_parents(block);
    if (!parents.any() && block.boundary.any()) return std::nullopt;
    return Survivor<W>{block, parents, may_follow(block)};
  }

 private:
  bool is_block(const Set& set) const {
    return set.count() <= most_members && blocks.built.contains(blocks.canonical(set, meter));
  }

  // Saturation. If |N(S)| = k - h, the ancestors of S are exactly N(S). Every other component of
  // G - N(S) that touches the parent of S is then its sibling, and so a block of this height too.
  // The centroid rule spares the siblings of a block that lies strictly inside a minimal heavy one.
  Set possible_parents(const Block<W>& block) const {
    Set parents = block.boundary;
    if (!saturation || block.boundary_size < max_boundary) return parents;
    parents -= too_high_for_parent;
    for (Set rest = graph.all - block.members - block.boundary; rest.any() && parents.any();) {
      Set touched;
      const Set other = graph.take_component(rest, touched);
      if (touched.meets(parents) && !is_block(other)) parents -= touched;
    }
    return parents;
  }

  // Only a block that may follow a sibling goes into the index. Under a large group, and in a dense
  // graph, where the index rules out little, that is worth a search for such a sibling: a block
  // outside N[S] whose boundary is no smaller, and fits beside N(S) among the ancestors. A search
  // that is cut short answers yes.
  bool may_follow(const Block<W>& block) {
    const bool is_dense = 4 * block.boundary_size > graph.size();
    if (group.order() < kLeastOrder && !is_dense) return true;
    const double images = std::max(group.order() * block.boundary_size / graph.size(), 4.0);
    const int slack = max_boundary - block.boundary_size;
    SiblingSearch search{*this,
                         block,
                         graph.all - block.members - block.boundary,
                         {},
                         int64_t(std::min(kStepsPerImage * images, kMostSteps))};
    const int64_t allowed = search.steps;
    // The sibling misses at most `slack` vertices of N(S), so it touches one of any slack + 1.
    Set seeds = slack < block.boundary_size ? Set() : search.outside;
    int taken = 0;
    block.boundary.find([&](int v) {
      seeds |= graph.rows[v];
      return ++taken > slack;
    });
    const bool found = (seeds & search.outside).find([&](int seed) {
      const bool grows = search.grow(Set::of(seed), graph.rows[seed], {}, slack, most_members - 1);
      search.tried.add(seed);
      return grows;
    });
    meter.spend((7 + 2 * W) * (allowed - search.steps));
    return found;
  }

  struct SiblingSearch {
    const LayerFilter& layer_filter;
    const Block<W>& block;
    const Set outside;
    Set tried;  // seeds that are in no sibling
    int64_t steps;

    // `near` is adjacent to the members. Each outside vertex of it joins them or is `cut`.
    bool grow(Set members, Set near, const Set& cut, int slack, int room) {
      for (;; --room) {
        --steps;
        if (steps < 0 || layer_filter.meter.expired()) return true;
        const Set open = (near & outside) - members - cut;
        if (room < 0 || open.count() > slack + room || (open & tried).count() > slack) return false;
        if (!open.any())
          return (near - members).count() >= block.boundary_size && layer_filter.is_block(members);
        const int v = (open.meets(tried) ? open & tried : open).least();
        if (slack && grow(members, near, cut | Set::of(v), slack - 1, room)) return true;
        if (tried.has(v)) return false;
        members.add(v);
        near |= layer_filter.graph.rows[v];
      }
    }
  };

  static constexpr double kLeastOrder = 24;
  static constexpr double kStepsPerImage = 300;
  static constexpr double kMostSteps = 3e6;
};

}  // namespace td
