// The cheap lower bounds of _search/lower/cheap.py, on small vertex sets and in microseconds.
#pragma once

#include "base/limits.hpp"
#include "exact/bits.hpp"

namespace td {

template <int W>
class SubgraphBounds {
 public:
  using Set = Bits<W>;

  explicit SubgraphBounds(const BitGraph<W>& graph)
      : graph_(graph), rows_(graph.size()), degrees_(graph.size()), layers_(graph.size()) {}

  // A lower bound for a connected set. It need not be the best once it exceeds `depth`.
  int lower(const Set& set, int depth, Meter& meter) {
    meter.spend((16 + 2 * W) * set.count());
    const int by_walk = path_and_cycle(set);
    return by_walk > depth ? by_walk : std::max(by_walk, contraction(set, depth, meter));
  }

 private:
  // A path of p vertices needs bit_width(p) layers, and a cycle one more than the path it leaves.
  int path_and_cycle(Set unseen) {
    unsigned longest = 0;
    unsigned cycle = 1;
    Set on_path;
    stack_.clear();
    for (int v = unseen.least();;) {
      if (v >= 0) {
        layers_[v] = stack_.size();
        (graph_.rows[v] & on_path).each([&](int u) {
          cycle = std::max<int>(cycle, layers_[v] - layers_[u] + 1);
        });
        unseen.remove(v);
        on_path.add(v);
        stack_.push_back(v);
        longest = std::max<unsigned>(longest, stack_.size());
      } else {
        on_path.remove(stack_.back());
        stack_.pop_back();
        if (stack_.empty())
          return std::max<int>(std::bit_width(longest), 1 + std::bit_width(cycle - 1));
      }
      v = (graph_.rows[stack_.back()] & unseen).least();
    }
  }

  // A minor of minimum degree d needs d + 1 layers.
  int contraction(Set set, int depth, Meter& meter) {
    set.each([&](int v) {
      rows_[v] = graph_.rows[v] & set;
      degrees_[v] = rows_[v].count();
    });
    int best = 0;
    for (int left = set.count(); left > best + 1 && best < depth; --left) {
      const int v = lightest_in(set);
      meter.spend(left + (4 + W) * degrees_[v]);
      best = std::max(best, degrees_[v]);
      contract(v, partner_of(v));
      set.remove(v);
    }
    return best + 1;
  }

  // In the keys below, the low 12 bits are the vertex.
  int lightest_in(const Set& set) const {
    int least_key = INT32_MAX;
    set.each([&](int v) { least_key = std::min(least_key, degrees_[v] << 12 | v); });
    return least_key & 4095;
  }

  // The neighbour that shares the fewest neighbours, and of those the lightest.
  int partner_of(int v) const {
    int least_key = INT32_MAX;
    rows_[v].each([&](int u) {
      const int shared = (rows_[u] & rows_[v]).count();
      least_key = std::min(least_key, shared << 20 | std::min(degrees_[u], 255) << 12 | u);
    });
    return least_key & 4095;
  }

  void contract(int v, int into) {
    rows_[v].remove(into);
    rows_[v].each([&](int u) {
      degrees_[u] -= rows_[u].has(into) ? 1 : 0;
      rows_[u].remove(v);
      rows_[u].add(into);
    });
    rows_[into] |= rows_[v];
    rows_[into].remove(v);
    degrees_[into] = rows_[into].count();
  }

  const BitGraph<W>& graph_;
  std::vector<Set> rows_;
  Ints degrees_, layers_, stack_;
};

}  // namespace td
