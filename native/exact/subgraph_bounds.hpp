// The cheap lower bounds of bounds/cheap_bounds.hpp, on small vertex sets and in microseconds.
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
    unsigned longest = 0, cycle = 1;
    Set on_path;
    stack_.clear();
    for (int v = unseen.least();;) {
      if (v >= 0) {
        layers_[v] = stack_.size();
        (graph_.rows[v] & on_path).each([&](int u) {
          cycle = std::max<int>(cycle, layers_[v] - layers_[u] + 1);
        });
        unseen.remove(v), on_path.add(v), stack_.push_back(v);
        longest = std::max<unsigned>(longest, stack_.size());
      } else {
        on_path.remove(stack_.back()), stack_.pop_back();
        if (stack_.empty())
          return std::max<int>(std::bit_width(longest), 1 + std::bit_width(cycle - 1));
      }
      v = (graph_.rows[stack_.back()] & unseen).least();
    }
  }

  // A minor of minimum degree d needs d + 1 layers.
  int contraction(Set set, int depth, Meter& meter) {
    set.each([&](int v) { degrees_[v] = (rows_[v] = graph_.rows[v] & set).count(); });
    int best = 0;
    for (int left = set.count(); left > best + 1 && best < depth; --left) {
      int lightest = INT32_MAX, partner = INT32_MAX;
      set.each([&](int v) { lightest = std::min(lightest, degrees_[v] << 12 | v); });
      const int v = lightest & 4095;
      meter.spend(left);
      meter.spend((4 + W) * degrees_[v]);
      best = std::max(best, degrees_[v]);
      rows_[v].each([&](int u) {
        partner = std::min(
            partner, (rows_[u] & rows_[v]).count() << 20 | std::min(degrees_[u], 255) << 12 | u);
      });
      const int into = partner & 4095;
      set.remove(v);
      rows_[v].remove(into).each([&](int u) {
        degrees_[u] -= rows_[u].has(into);
        rows_[u].remove(v).add(into);
      });
      degrees_[into] = (rows_[into] |= rows_[v]).remove(v).count();
    }
    return best + 1;
  }

  const BitGraph<W>& graph_;
  std::vector<Set> rows_;
  Ints degrees_, layers_, stack_;
};

}  // namespace td
