// The centroid rule: a block's ancestors must also cut up the rest of the graph.
//
// The load of a connected set C is 2 |C| + |N(C)|. It is heavy if that exceeds some limit L >= n.
// Two sets that neither meet nor touch have loads of at most 2n together, so one of them is light.
//
// The ancestors of a block S of height h are N(S) and at most r = k - h - |N(S)| spare ones.
// Without them, the graph falls into blocks. The rule drops S if a heavy component is left outside
// N[S], whichever r vertices are taken out. From L = 2n on nothing is heavy, and the rule is off.
//
// Below that the whole graph is heavy, so every ranking has a minimal heavy block. Let C be one of
// a canonical ranking. Blocks outside C may well be dropped. But the search builds C, as follows by
// induction on the height:
//
// - A block S strictly inside C is built from its children, which have survived.
// - S passes this rule. Each other component that its ancestors leave is a smaller block inside C,
//   or neither meets nor touches C. It is light either way.
// - S passes saturation. Its parent is in C, so its siblings are strictly inside C, and are built.
// - S passes the rules of block.hpp, as every canonical block does. So it survives.
// - C itself is then built. It leaves no heavy component, and a heavy block is stored without a
//   look at its siblings, which lie outside it and may be missing. It need not survive.
//
// So if there is a tree, the search finds one or builds a heavy block. Its "no" is a proof if it
// has built none. Otherwise the question has to be asked again with a greater L.
#pragma once

#include <functional>

#include "base/limits.hpp"
#include "exact/recent_sets.hpp"

namespace td {

template <int W>
class HeavyParts {
 public:
  using Set = Bits<W>;

  HeavyParts(const BitGraph<W>& graph, int depth, int most_load)
      : graph_(graph),
        most_load_(most_load),
        most_spans_(graph.size() <= kDeepSizePerLevel * depth ? kMostSpansIfDeep : kMostSpans) {}

  // Whether `rest` keeps a heavy component without any `spare` of its vertices. A stop gives the
  // answer no, and so does a test that takes too long. That keeps a block, which is always sound.
  // `known` gathers heavy connected sets of this graph, which only make later tests quicker.
  bool outlast(const Set& rest, int spare, RecentSets<W>& known, Meter& meter) const {
    Test test{most_spans_ * graph_.size(), known, meter};
    return outlast(rest, spare, {}, test);
  }

 private:
  // A test gets the work of so many spanning trees. One that needs more saves less than it costs,
  // and on a long, thin graph its work grows with the size to the power of `spare` + 1.
  static constexpr int kMostSpans = 15;
  // A graph with at most so many vertices for each level is not thin. There a block that is kept
  // has many siblings to be tried with, so it pays to finish nearly every test.
  static constexpr int kDeepSizePerLevel = 6;
  static constexpr int kMostSpansIfDeep = 150;
  static constexpr int kTicksPerSpanned = 4 + W / 2;
  static constexpr int kTicksPerLayer = 4 + 3 * W;

  struct Test {
    // The vertices that it may still span. Ticks would make the answer depend on what is `known`,
    // and so on the threads.
    int allowance;
    RecentSets<W>& known;
    Meter& meter;
  };

  // None of the `safe` vertices is taken out.
  [[gnu::noinline]] bool outlast(const Set& rest, int spare, Set safe, Test& test) const {
    if (!may_be_heavy(rest) || test.allowance < 0 || test.meter.expired()) return false;
    test.allowance -= spare ? rest.count() : rest.count() / 2;
    if (!spare) return has_heavy_component(rest, test.known, test.meter);
    const int root = (safe.meets(rest) ? safe & rest : rest).least();
    Threats threats;
    const Set part = span(root, rest, spare, safe, threats, test.meter);
    if (threats.slack < 0) return outlast(rest - part, spare, safe, test);
    // Either the worst threat is taken out, or it is safe from then on.
    for (int i = 0; i < threats.count && threats.damage_from(i, spare) > threats.slack; ++i) {
      const int v = threats.vertex(i);
      if (!outlast(part - Set::of(v), spare - 1, safe, test)) return false;
      safe.add(v);
    }
    return true;
  }

  // In a spanning tree, taking out a vertex cuts at most the load of its subtree off from the root.
  // The threats are the vertices with the most such damage, in falling order.
  struct Threats {
    int slack, count;
    int slight;        // no other vertex does more damage, and `spare` of these do no harm
    int keys[64 * W];  // the damage, and in the low 12 bits the vertex

    int vertex(int i) const { return keys[i] & 4095; }
    int damage_from(int first, int spare) const {
      int sum = 0;
      for (int i = first; i < first + spare; ++i) sum += i < count ? keys[i] >> 12 : slight;
      return sum;
    }
  };

  bool may_be_heavy(const Set& rest) const { return rest.count() + graph_.size() > most_load_; }

  // A connected set lies within one component, and adding a neighbour to it never lowers its load.
  // So any heavy connected set in `rest` shows a heavy component, and one test after another is
  // answered by the same few.
  bool has_heavy_component(Set rest, RecentSets<W>& known, Meter& meter) const {
    if (known.has_one_within(rest, meter)) return true;
    meter.spend(kTicksPerVisit<W> * rest.count());
    while (may_be_heavy(rest)) {
      Set part = Set::of(rest.least());
      Set touched;
      for (Set frontier = part; frontier.any(); part |= frontier) {
        meter.spend(kTicksPerLayer / 2);
        frontier.each([&](int v) { touched |= graph_.rows[v]; });
        frontier = (touched & rest) - part;
        if ((part | frontier).count() + touched.count() > most_load_) {
          known.add(part | frontier);
          return true;
        }
      }
      rest -= part;
    }
    return false;
  }

  // Returns the root's component, and finds its threats in a breadth-first tree.
  Set span(int root, const Set& rest, int spare, const Set& safe, Threats& threats,
           Meter& meter) const {
    int16_t queue[64 * W], parents[64 * W], damage[64 * W];
    Set part = Set::of(root);
    Set above = part;
    Set touched = graph_.rows[root];
    int size = 1;
    int layers = 0;
    queue[0] = root;
    damage[root] = 2;
    while (true) {
      const Set layer = (touched & rest) - part;
      if (!layer.any()) break;
      ++layers;
      layer.each([&](int v) {
        touched |= graph_.rows[v];
        parents[size] = (graph_.rows[v] & above).greatest();
        queue[size++] = v;
        damage[v] = 2;
      });
      above = layer;
      part |= layer;
    }
    (touched - part).each([&](int w) { ++damage[(graph_.rows[w] & part).greatest()]; });
    for (int i = size - 1; i; --i) damage[parents[i]] += damage[queue[i]];
    meter.spend(kTicksPerSpanned * size + kTicksPerLayer * layers + 40);

    threats.slack = damage[root] - most_load_ - 1;
    threats.count = 0;
    if (threats.slack < 0) return part;
    threats.slight = threats.slack / spare / 2;
    for (const int v : std::span(queue, size)) {
      // Writing each one and keeping some is quicker than a branch that cannot be predicted.
      const bool is_threat = (damage[v] > threats.slight) & !safe.has(v);
      threats.keys[threats.count] = damage[v] << 12 | v;
      threats.count += is_threat ? 1 : 0;
    }
    std::sort(threats.keys, threats.keys + threats.count, std::greater());
    return part;
  }

  const BitGraph<W>& graph_;
  const int most_load_;
  const int most_spans_;
};

}  // namespace td
