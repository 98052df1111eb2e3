#include "upper/multilevel.hpp"

#include <numeric>
#include <queue>

namespace td {
namespace {

// Several runs share the contraction of the graph to one part in so many.
constexpr int kShrinkage = 12;

class Refiner {
 public:
  Refiner(const CoarseGraph& level, Sides& sides, CutScore score, Meter& meter)
      : level_(level),
        sides_(sides),
        score_(score),
        meter_(meter),
        gains_(level.size()),
        marks_(level.size()) {
    for (int v = 0; v < level.size(); ++v) {
      float across = 0;
      float all = 0;
      for (const auto [u, weight] : level[v]) {
        all += weight;
        across += sides[u] != sides[v] ? weight : 0;
      }
      gains_[v] = 2 * across - all;
      cut_ += across / 2;
      weights_[sides[v]] += level.weights[v];
      if (across > 0) {
        border_.push_back(v);
        marks_[v] = kListed;
      }
    }
    meter.spend(3 * level.arcs.size());
  }

  double refine() {
    double now = rate(cut_, weights_[0]);
    double before = INFINITY;
    for (int pass = 0; pass < 6 && !meter_.exhausted() && now < kWorthAnotherPass * before;
         ++pass) {
      before = now;
      now = improve(now);
    }
    return now;
  }

 private:
  static constexpr uint8_t kListed = 1;
  static constexpr uint8_t kLocked = 2;
  static constexpr double kWorthAnotherPass = 0.99;
  // A vertex is queued again when its gain rises. A fall is noticed once it comes to the front.
  using Queue = std::priority_queue<std::pair<float, int>>;

  double rate(double cut, double first) const {
    const double total = weights_[0] + weights_[1];
    return score_(std::max(cut, 0.0), std::max(first, total - first) / total);
  }

  // One pass: moves the best vertex even uphill, and then goes back to the best state it saw.
  double improve(double best) {
    Queue queues[2];
    for (int v : border_) queues[sides_[v]].emplace(gains_[v], v);
    meter_.spend(20 * border_.size());
    const size_t patience = std::clamp<size_t>(border_.size() / 4, 10, 1000);
    Ints moved;
    size_t kept = 0;
    while (moved.size() < kept + patience && !meter_.exhausted()) {
      const auto [v, score] = choose(queues);
      if (v < 0) break;
      marks_[v] |= kLocked;
      moved.push_back(v);
      flip(v);
      for (const auto [u, weight] : level_[v]) {
        if (marks_[u] & kLocked || sides_[u] == sides_[v]) continue;
        queues[sides_[u]].emplace(gains_[u], u);
        if (!marks_[u]) {
          marks_[u] = kListed;
          border_.push_back(u);
        }
      }
      meter_.spend(105 + 5 * level_[v].size());
      if (score < best * (1 - 1e-6)) {
        best = score;
        kept = moved.size();
      }
    }
    for (size_t i = 0; i < moved.size(); ++i) {
      marks_[moved[i]] = kListed;
      if (i >= kept) flip(moved[i]);
    }
    return best;
  }

  // Returns a vertex, or -1, and the score after its move.
  std::pair<int, double> choose(Queue* queues) const {
    std::pair<int, double> best = {-1, INFINITY};
    for (int side : {0, 1}) {
      for (Queue& queue = queues[side]; !queue.empty();) {
        const auto [gain, v] = queue.top();
        if (!(marks_[v] & kLocked) && gain == gains_[v]) {
          const double score = rate(cut_ - gain, weights_[0] + (side ? 1 : -1) * level_.weights[v]);
          if (score < best.second) best = {v, score};
          break;
        }
        queue.pop();
        if (!(marks_[v] & kLocked) && gain > gains_[v]) queue.emplace(gains_[v], v);
      }
    }
    return best;
  }

  void flip(int v) {
    weights_[sides_[v]] -= level_.weights[v];
    weights_[sides_[v] ^= 1] += level_.weights[v];
    cut_ -= gains_[v];
    gains_[v] = -gains_[v];
    for (const auto [u, weight] : level_[v])
      gains_[u] += sides_[u] == sides_[v] ? -2 * weight : 2 * weight;
  }

  const CoarseGraph& level_;
  Sides& sides_;
  const CutScore score_;
  Meter& meter_;
  Vector<float> gains_;
  std::vector<uint8_t> marks_;
  Ints border_;
  double cut_ = 0;
  double weights_[2] = {0, 0};
};

Sides grow_region(const CoarseGraph& level, double weight, Random& random) {
  Sides sides(level.size());
  Ints queue = {random.below(level.size())};
  int next_start = 0;
  for (size_t head = 0; weight > 0 && next_start < level.size(); ++head) {
    if (head == queue.size()) queue.push_back(next_start++);  // the graph may be disconnected
    const int v = queue[head];
    if (std::exchange(sides[v], 1)) continue;
    weight -= level.weights[v];
    for (const auto arc : level[v]) queue.push_back(arc.target);
  }
  return sides;
}

struct Bisection {
  Sides sides;
  double score = INFINITY;
};

// Refines the best of some bisections of the coarsest level, which `first_cut` makes.
template <class FirstCut>
Bisection refined(Hierarchy&& hierarchy, int first_cuts, FirstCut first_cut, CutScore score,
                  bool is_rough, Meter& meter) {
  Bisection best{Sides(hierarchy.current().size())};
  for (int attempt = 0; attempt < first_cuts && !meter.exhausted(); ++attempt) {
    Bisection now = first_cut(hierarchy.current());
    if (now.score < best.score) best = std::move(now);
  }
  while (!hierarchy.is_finest()) {
    hierarchy.refine(best.sides);
    if (meter.exhausted() || (is_rough && hierarchy.is_finest())) continue;
    best.score = Refiner(hierarchy.current(), best.sides, score, meter).refine();
  }
  return best;
}

}  // namespace

Sides bisect(const CoarseGraph& graph, const BisectionOptions& options, Random& random,
             Meter& meter) {
  auto grown = [&](const CoarseGraph& level) {
    Sides sides = grow_region(level, level.total_weight() * random.between(0.3, 0.5), random);
    const double score = Refiner(level, sides, options.score, meter).refine();
    return Bisection{std::move(sides), score};
  };
  auto once = [&](const CoarseGraph& level, bool is_rough = false) {
    return refined(Hierarchy(level, options.coarsest, random, meter), options.first_cuts, grown,
                   options.score, is_rough, meter);
  };
  if (options.runs <= 1) return once(graph, options.is_rough).sides;
  const int shared = std::max(kShrinkage * options.coarsest, graph.size() / kShrinkage);
  return refined(Hierarchy(graph, shared, random, meter, options.team), options.runs, once,
                 options.score, options.is_rough, meter)
      .sides;
}

}  // namespace td
