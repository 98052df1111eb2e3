#include "upper/dissection.hpp"

#include <numeric>

#include "base/forest.hpp"
#include "upper/flow_cut.hpp"
#include "upper/greedy.hpp"
#include "upper/multilevel.hpp"
#include "upper/pieces.hpp"

namespace td {
namespace {

constexpr int kLargestHarmless = 5000;
constexpr double kWorthAFlow = 1.4;

// Fills in distances from the vertices in `queue`, which ends up in breadth-first order.
Ints distances_from(const Graph& graph, Ints& queue) {
  Ints distance(graph.size(), -1);
  for (int v : queue) distance[v] = 0;
  for (size_t head = 0; head < queue.size(); ++head) {
    for (int u : graph[queue[head]]) {
      if (distance[u] < 0) {
        distance[u] = distance[queue[head]] + 1;
        queue.push_back(u);
      }
    }
  }
  return distance;
}

class SeparatorSearch {
 public:
  SeparatorSearch(const Graph& graph, const DissectionOptions& options, Random& random,
                  Meter& meter)
      : graph_(graph),
        options_(options),
        random_(random),
        meter_(meter),
        weights_(vertex_weights(graph, options.degree_weight)),
        total_(std::accumulate(weights_.begin(), weights_.end(), 0.0)) {}

  Ints best_of(int attempts, int runs, Team team) {
    for (int attempt = 0; attempt < attempts && !meter_.exhausted(); ++attempt) {
      if (random_.unit() < options_.multilevel_share) {
        from_bisection(runs, team);
      } else {
        from_two_vertices();
      }
      meter_.spend(1000 + 25 * graph_.size() + 6 * graph_.targets.size());
    }
    if (!meter_.exhausted()) from_layers();
    return best_;
  }

 private:
  void from_bisection(int runs, Team team) {
    const BisectionOptions options{options_.score, 48,   graph_.size() > 2000 ? 4 : 2,
                                   runs,           true, team};
    improve(bisect(with_edge_weights(graph_, weights_), options, random_, meter_));
  }

  // A cut with few edges need not have few vertices: those of a grid are diagonal. Such cuts are
  // among the layers around a vertex at the rim (George and Liu).
  void from_layers() {
    Ints best_distances;
    double best = kWorthAFlow * best_score_;
    int best_layer = 0;
    for (int sweep = 0, start = graph_.size() - 1; sweep < 2; ++sweep) {
      Ints queue = {start};
      const Ints distances = distances_from(graph_, queue);
      start = queue.back();
      std::vector<double> sizes(distances[start] + 1);
      std::vector<double> weights(sizes.size());
      for (int v = 0; v < graph_.size(); ++v) {
        sizes[distances[v]] += graph_.weight(v);
        weights[distances[v]] += weights_[v];
      }
      const double before = best;
      double within = weights[0];
      for (int layer = 1; layer < distances[start]; within += weights[layer++]) {
        const double share = std::max(within, total_ - within - weights[layer]) / total_;
        if (const double score = options_.score(sizes[layer], share); score < best) {
          best = score;
          best_layer = layer;
        }
      }
      meter_.spend(6 * graph_.targets.size());
      if (best == before) break;
      best_distances = distances;
    }
    if (!best_layer) return;
    Sides sides(graph_.size());
    for (int v = 0; v < graph_.size(); ++v) sides[v] = best_distances[v] > best_layer;
    improve(sides);
  }

  // The flow may move the cut anywhere within a band around the edge cut.
  void improve(const Sides& sides) {
    Ints queue, terminals[2];
    double spare[2] = {0, 0};
    for (int v = 0; v < graph_.size(); ++v) {
      spare[sides[v]] += weights_[v];
      if (std::any_of(graph_[v].begin(), graph_[v].end(),
                      [&](int u) { return sides[u] != sides[v]; }))
        queue.push_back(v);
    }
    if (queue.empty()) return from_two_vertices();
    Ints positions = distances_from(graph_, queue);
    const int n = graph_.size();
    const double band = n > 2000 ? random_.between(0.1, 0.4) * std::min(1.0, 40'000.0 / n)
                                 : random_.between(0.2, 0.8);
    for (double& weight : spare) weight *= 1 - band;
    for (auto v = queue.rbegin(); v != queue.rend(); ++v) {
      const int s = sides[*v];
      // Border vertices of one side only can be terminals, as no edge may join the two sets.
      const bool may_fix = positions[*v] > 0 || (s == 0 && terminals[0].empty());
      if (spare[s] > 0 && may_fix) {
        terminals[s].push_back(*v);
        spare[s] -= weights_[*v];
      }
      positions[*v] = s ? positions[*v] + 1 : -positions[*v];
    }
    if (terminals[1].empty()) {
      from_two_vertices();
    } else {
      consider(terminals, positions);
    }
    if (!best_.empty()) return;
    // The flow ran out of work. One side's border is a separator too.
    std::erase_if(queue, [&](int v) { return positions[v] != 0; });
    consider(queue);
  }

  void from_two_vertices() {
    Ints first = {random_.below(graph_.size())};
    Ints positions = distances_from(graph_, first);
    const int near = 1 + graph_.degree(first[0]);
    if (near == graph_.size()) return consider({first[0]});
    const int far = std::max(near, random_.below(graph_.size()));
    Ints second = {first[far + random_.below(graph_.size() - far)]};
    const Ints back = distances_from(graph_, second);
    for (int v = 0; v < graph_.size(); ++v) positions[v] -= back[v];
    consider({{first[0]}, {second[0]}}, positions);
  }

  void consider(const Ints (&terminals)[2], IntSpan positions) {
    // On a dense graph the whole front would cost far more than it tells.
    const int64_t arcs = graph_.targets.size();
    const int64_t work = 3'000'000 + 400 * std::min<int64_t>(arcs, 200'000) + 60 * arcs;
    Meter share = meter_.fork(std::min(meter_.left(), work));
    consider(flow_cut(graph_, weights_, terminals, positions, options_.score, share));
    meter_.spend(share.work());
  }

  void consider(const Ints& separator) {
    if (separator.empty()) return;
    double heaviest = 0;
    for_components(graph_, separator, [&](IntSpan part) {
      double weight = 0;
      for (int v : part) weight += weights_[v];
      heaviest = std::max(heaviest, weight);
    });
    const double score = options_.score(graph_.weight_of(separator), heaviest / total_);
    if (score < best_score_) {
      best_ = separator;
      best_score_ = score;
    }
  }

  const Graph& graph_;
  const DissectionOptions& options_;
  Random& random_;
  Meter& meter_;
  Vector<float> weights_;
  double total_;
  double best_score_ = INFINITY;
  Ints best_;
};

}  // namespace

Ints dissection_order(const Graph& graph, const DissectionOptions& options, Random& random,
                      Meter& meter) {
  auto separator_of = [&](Piece& piece, Random& random, Meter& meter) -> Ints {
    const int n = piece.graph.size();
    if (n < options.greedy_below) return {};
    // Far from the deepest branch a good dissection is wasted. Most of a road network lies there.
    if (n <= kLargestHarmless && piece.above + std::sqrt(n) < options.harmless) {
      Ints order = greedy_order(piece.graph, 1.5, 1, random, meter);
      const int depth =
          largest_of(levels_of(forest_from_order(piece.graph, order), piece.graph.weights));
      meter.spend(60 * n);
      if (piece.above + depth <= options.harmless) return Ints(order.rbegin(), order.rend());
    }
    const double share = std::sqrt(double(n) / graph.size());
    return SeparatorSearch(piece.graph, options, random, meter)
        .best_of(std::ceil(options.attempts * share), options.runs * share,
                 2 * n > graph.size() ? options.team : Team());
  };
  return order_by_separators(graph, separator_of, options.team.threads, random, meter);
}

}  // namespace td
