// The images of blocks that can hang from one root, which leads its orbit.
#pragma once

#include <deque>

#include "base/buffer.hpp"
#include "exact/block.hpp"
#include "exact/group.hpp"

namespace td {

template <int W>
class Images {
 public:
  using Set = Bits<W>;

  Images(const Group& group, int root, const std::shared_ptr<Limits>& limits)
      : group_(group), root_(root), limits_(limits), seen_(limits) {
    orbit_.add(root);
    if (group.is_trivial()) return;
    for (int v = root; v < group.size(); ++v) orbit_.add_if(v, group.representatives()[v] == root);
  }

  const Set& orbit() const { return orbit_; }

  // One image in which `parent` has become the root.
  Block<W> below_root(const Block<W>& block, int parent) const {
    const int16_t* map = group_.to_representative(parent);
    return block.mapped(Group::mapped(block.members, map), [map](int v) { return map[v]; });
  }

  // Visits each image once in which a possible parent has become the root. They stay in place.
  template <class Visit>
  void for_each(const Survivor<W>& child, Meter& meter, Visit visit) {
    const size_t first = size_;
    seen_.assign(16, nullptr);
    auto reach = [&](const Block<W>& from, const int16_t* map) {
      const Set members = Group::mapped(from.members, map);
      meter.spend(20 + 2 * members.count());
      if (slot(members)) return;
      const Block<W>* image = keep(from.mapped(members, [map](int v) { return map[v]; }));
      slot(members) = image;
      visit(*image);
      meter.spend(25 + 3 * from.boundary_size);
      if (2 * (size_ - first) <= seen_.size()) return;
      seen_.assign(4 * seen_.size(), nullptr);
      for (size_t i = first; i < size_; ++i) slot(at(i).members) = &at(i);
    };
    (child.parents & orbit_).each([&](int parent) {
      reach(child.block, group_.to_representative(parent));
    });
    const std::span<const int16_t> generators = group_.stabiliser(root_);
    for (size_t next = first; next < size_ && !meter.expired(); ++next) {
      for (size_t i = 0; i < generators.size(); i += group_.size()) reach(at(next), &generators[i]);
    }
  }

 private:
  static constexpr size_t kPage = 1024;

  const Block<W>& at(size_t index) const { return pages_[index / kPage][index % kPage]; }

  const Block<W>* keep(const Block<W>& block) {
    if (size_ % kPage == 0) pages_.emplace_back(limits_).reserve(kPage);
    ++size_;
    return &pages_.back().emplace_back(block);
  }

  const Block<W>*& slot(const Set& members) {
    for (size_t i = members.hash() >> 20;; ++i) {
      const Block<W>*& known = seen_[i & (seen_.size() - 1)];
      if (!known || known->members == members) return known;
    }
  }

  const Group& group_;
  const int root_;
  const std::shared_ptr<Limits> limits_;
  Set orbit_;
  std::deque<ChargedVector<Block<W>>> pages_;
  size_t size_ = 0;
  ChargedVector<const Block<W>*> seen_;  // the images of the present block, by their members
};

}  // namespace td
