#include "upper/multilevel.hpp"

#include <numeric>
#include <queue>

namespace td {
namespace {

constexpr int kCoarsest = 48;
constexpr int kFirstCuts = 6;

struct Level {
  struct Arc {
    int target;
    float weight;
  };
  Ints offsets = {0};
  Vector<Arc> arcs;
  Vector<float> weights;
  Ints coarse;  // each vertex's number on the next level

  int size() const { return weights.size(); }
  std::span<const Arc> operator[](int v) const {
    return {arcs.data() + offsets[v], arcs.data() + offsets[v + 1]};
  }
};

Level finest_level(const Graph& graph, std::span<const float> weights) {
  Level level{graph.offsets, {}, {weights.begin(), weights.end()}, {}};
  level.arcs.reserve(graph.targets.size());
  for (int v = 0; v < graph.size(); ++v) {
    for (int u : graph[v]) {
      level.arcs.push_back({u, 2.f / std::max({3, graph.degree(v), graph.degree(u)})});
    }
  }
  return level;
}

// Each vertex that is still alone joins the neighbour or cluster that it is most tightly tied to.
int cluster(Level& level, float max_weight, Random& random) {
  const int n = level.size();
  Ints order(n);
  std::iota(order.begin(), order.end(), 0);
  // Shuffling within blocks is random enough, and keeps the memory accesses close together.
  for (int first = 0; first < n; first += 512)
    random.shuffle(&order[first], std::min(512, n - first));
  level.coarse.assign(n, -1);
  Vector<float> weights;
  for (int v : order) {
    if (level.coarse[v] >= 0) continue;
    int best = -1;
    float best_tie = 0;
    uint64_t noise = random.next();
    for (const auto [u, weight] : level[v]) {
      const float other = level.coarse[u] < 0 ? level.weights[u] : weights[level.coarse[u]];
      noise = noise >> 5 | noise << 59;
      const float tie = weight * (64 + (noise & 31)) / (other + level.weights[v]);
      if (tie > best_tie && other + level.weights[v] <= max_weight) best = u, best_tie = tie;
    }
    if (best >= 0 && level.coarse[best] >= 0) {
      weights[level.coarse[v] = level.coarse[best]] += level.weights[v];
      continue;
    }
    level.coarse[v] = weights.size();
    weights.push_back(level.weights[v]);
    if (best >= 0) weights[level.coarse[best] = level.coarse[v]] += level.weights[best];
  }
  return weights.size();
}

Level contract(const Level& fine, int size) {
  Ints first(size, -1), next(fine.size()), slot(size, -1);
  for (int v = fine.size(); v-- > 0;) next[v] = std::exchange(first[fine.coarse[v]], v);
  Level level;
  level.weights.resize(size);
  level.offsets.reserve(size + 1);
  level.arcs.reserve(fine.arcs.size() * 2 / 3);
  for (int c = 0; c < size; ++c) {
    for (int v = first[c]; v >= 0; v = next[v]) {
      level.weights[c] += fine.weights[v];
      for (const auto [u, weight] : fine[v]) {
        const int d = fine.coarse[u];
        if (d == c) continue;
        if (slot[d] >= level.offsets[c]) {
          level.arcs[slot[d]].weight += weight;
        } else {
          slot[d] = level.arcs.size();
          level.arcs.push_back({d, weight});
        }
      }
    }
    level.offsets.push_back(level.arcs.size());
  }
  return level;
}

class Refiner {
 public:
  Refiner(const Level& level, Sides& sides, CutScore score, Meter& meter)
      : level_(level),
        sides_(sides),
        score_(score),
        meter_(meter),
        gains_(level.size()),
        marks_(level.size()) {
    for (int v = 0; v < level.size(); ++v) {
      float across = 0, all = 0;
      for (const auto [u, weight] : level[v])
        all += weight, across += weight * (sides[u] != sides[v]);
      gains_[v] = 2 * across - all;
      cut_ += across / 2;
      weights_[sides[v]] += level.weights[v];
      if (across > 0) border_.push_back(v), marks_[v] = kListed;
    }
    meter.spend(4 * level.arcs.size());
  }

  double refine() {
    for (int pass = 0; pass < 6 && !meter_.exhausted() && improve(); ++pass) {
    }
    return rate(cut_, weights_[0]);
  }

 private:
  static constexpr uint8_t kListed = 1, kLocked = 2;
  using Queue = std::priority_queue<std::pair<float, int>>;

  double rate(double cut, double first) const {
    const double total = weights_[0] + weights_[1];
    return score_(std::max(cut, 0.0), std::max(first, total - first) / total);
  }

  // One pass: moves the best vertex even uphill, and then goes back to the best state it saw.
  bool improve() {
    Queue queues[2];
    for (int v : border_) queues[sides_[v]].emplace(gains_[v], v);
    meter_.spend(20 * border_.size());
    const size_t patience = std::clamp<size_t>(border_.size(), 10, 1000);
    double best = rate(cut_, weights_[0]) * (1 - 1e-6);
    Ints moved;
    size_t kept = 0;
    for (int v;
         moved.size() < kept + patience && (v = choose(queues)) >= 0 && !meter_.exhausted();) {
      marks_[v] |= kLocked;
      moved.push_back(v);
      flip(v);
      for (const auto [u, weight] : level_[v]) {
        if (!(marks_[u] & kLocked)) queues[sides_[u]].emplace(gains_[u], u);
        if (!marks_[u]) marks_[u] = kListed, border_.push_back(u);
      }
      meter_.spend(150 + 30 * level_[v].size());
      if (const double now = rate(cut_, weights_[0]); now < best) best = now, kept = moved.size();
    }
    for (size_t i = 0; i < moved.size(); ++i) {
      marks_[moved[i]] = kListed;
      if (i >= kept) flip(moved[i]);
    }
    return kept > 0;
  }

  int choose(Queue* queues) const {
    int best = -1;
    double best_score = 0;
    for (int side : {0, 1}) {
      Queue& queue = queues[side];
      auto is_stale = [&](auto top) {
        return marks_[top.second] & kLocked || gains_[top.second] != top.first;
      };
      while (!queue.empty() && is_stale(queue.top())) queue.pop();
      if (queue.empty()) continue;
      const auto [gain, v] = queue.top();
      const double score = rate(cut_ - gain, weights_[0] + (side ? 1 : -1) * level_.weights[v]);
      if (best < 0 || score < best_score) best = v, best_score = score;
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

  const Level& level_;
  Sides& sides_;
  const CutScore score_;
  Meter& meter_;
  Vector<float> gains_;
  std::vector<uint8_t> marks_;
  Ints border_;
  double cut_ = 0, weights_[2] = {0, 0};
};

Sides grow_region(const Level& level, double weight, Random& random) {
  Sides sides(level.size());
  Ints queue = {random.below(level.size())};
  for (size_t head = 0; head < queue.size() && weight > 0; ++head) {
    const int v = queue[head];
    if (std::exchange(sides[v], 1)) continue;
    weight -= level.weights[v];
    for (const auto arc : level[v]) queue.push_back(arc.target);
  }
  return sides;
}

}  // namespace

Sides bisect(const Graph& graph, std::span<const float> weights, CutScore score, Random& random,
             Meter& meter) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  std::vector<Level> levels;
  levels.push_back(finest_level(graph, weights));
  while (levels.back().size() > kCoarsest) {
    if (meter.exhausted()) return Sides(graph.size());
    const int size = cluster(levels.back(), 3 * total / kCoarsest, random);
    meter.spend(20 * levels.back().arcs.size() + 40 * levels.back().size());
    if (size > 0.9 * levels.back().size()) break;
    levels.push_back(contract(levels.back(), size));
  }

  Sides best;
  double best_score = 0;
  for (int attempt = 0; attempt < (graph.size() > 500 ? kFirstCuts : 2); ++attempt) {
    Sides sides = grow_region(levels.back(), total * random.between(0.3, 0.5), random);
    const double now = Refiner(levels.back(), sides, score, meter).refine();
    if (best.empty() || now < best_score) best = std::move(sides), best_score = now;
  }
  for (levels.pop_back(); !levels.empty(); levels.pop_back()) {
    Sides sides(levels.back().size());
    for (size_t v = 0; v < sides.size(); ++v) sides[v] = best[levels.back().coarse[v]];
    Refiner(levels.back(), sides, score, meter).refine();
    best = std::move(sides);
  }
  return best;
}

}  // namespace td
