#include "upper/annealing.hpp"

#include <cmath>
#include <stdexcept>

#include "base/forest.hpp"
#include "upper/sink_move.hpp"

namespace td {
namespace {

constexpr int kDraws = 256;
// A sweep that misjudges the weight by this factor is taken back, and the next ones are shorter.
constexpr double kMostDrift = 3;
constexpr double kLeastPace = 0.01;

// The vertices to try until the next rebuild, those of heavy bags several times over.
Ints draw_candidates(const BagTree& tree, double focus, Random& random) {
  Vector<double> scale(tree.bags.size(), 1 / tree.weight(0));
  Vector<double> appeal(tree.bags.size());
  double total = 0;
  for (size_t bag = 0; bag < tree.bags.size(); ++bag) {
    const auto [parent, size, below] = tree.bags[bag];
    if (parent >= 0) scale[bag] = scale[parent] * tree.powers[tree.bags[parent].size];
    if (size == 1 && below < 1) continue;  // a leaf has nowhere to sink
    appeal[bag] = std::pow(float(scale[bag] * tree.weight(bag)) + 1e-9f, float(focus));
  }
  for (int home : tree.homes) total += appeal[home];
  Ints candidates;
  const double per_appeal = tree.homes.size() / total;
  double owed = random.unit();
  for (size_t v = 0; v < tree.homes.size(); ++v) {
    for (owed += appeal[tree.homes[v]] * per_appeal; owed >= 1; --owed) candidates.push_back(v);
  }
  return candidates;
}

}  // namespace

Ints anneal(const Graph& graph, IntSpan parents, const AnnealingOptions& options, Random& random,
            Meter& meter) {
  const int n = graph.size();
  if (uncovered_edge(graph, parents) || std::count(parents.begin(), parents.end(), -1) != 1) {
    throw std::invalid_argument("not a tree for this graph");
  }
  const double softness = std::max(
      options.softness, largest_of(heights_of(parents, graph.weights, graph.floors)) / 550.0);
  const double negligible = 0.01 / softness;
  BagTree tree(graph, parents, softness);
  SinkMove move(graph, tree, random, meter);
  Ints best;
  std::pair<int, double> best_score = {INT32_MAX, 0};
  int depth = tree.rebuild(0);
  for (double pace = 1;;) {
    const std::pair<int, double> score = {depth, tree.weight(0)};
    if (score <= best_score || best.empty()) {
      best = tree.order();
      best_score = score;
    }
    meter.spend(60 * int64_t{n} + 5000);
    if (meter.exhausted() || depth <= options.target || n < 3 || !(score.second < 1e290))
      return best;

    const double progress = double(meter.work()) / meter.allowance();
    const double temperature = options.heat * (1 - progress);
    double tolerances[kDraws];
    for (double& tolerance : tolerances)
      tolerance = std::pow(1 - random.unit(), -temperature / softness);

    Ints candidates = draw_candidates(tree, options.focus, random);
    const int64_t end = meter.work() + pace * (600 * int64_t{n} + 50'000);
    const BagTree before = tree;
    // Once the weight has shrunk a lot, the rounding errors from before would swamp it.
    const double floor = tree.weight(0) * 1e-7;
    for (int root = 0; meter.work() < end && !meter.exhausted();) {
      const uint64_t dice = random.next();
      int& v = candidates[(dice >> 32) * candidates.size() >> 32];
      v = move.attempt(v, tolerances[dice % kDraws], negligible);
      if (!tree.bags[root].size || tree.bags[root].parent >= 0) root = tree.root();
      if (tree.weight(root) < floor) break;
    }

    // A subtree whose weight was rounded away looks like free room, and can grow without bound.
    const double believed = tree.weight(tree.root());
    if (const int found = tree.rebuild(negligible); tree.weight(0) < kMostDrift * believed) {
      depth = found;
      pace = std::min(1.0, 1.3 * pace);
    } else {
      tree = before;
      pace = std::max(kLeastPace, pace / 4);
    }
  }
}

}  // namespace td
