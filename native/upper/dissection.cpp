#include "upper/dissection.hpp"

#include <numeric>

#include "upper/flow_cut.hpp"
#include "upper/greedy.hpp"
#include "upper/multilevel.hpp"

namespace td {
namespace {

struct Piece {
  Graph graph;
  Ints names;  // the vertices' numbers in the whole graph
};

// Fills in distances from the vertices in `queue`, which ends up in breadth-first order.
Ints distances_from(const Graph& graph, Ints& queue) {
  Ints distance(graph.size(), -1);
  for (int v : queue) distance[v] = 0;
  for (size_t head = 0; head < queue.size(); ++head) {
    for (int u : graph[queue[head]]) {
      if (distance[u] < 0) distance[u] = distance[queue[head]] + 1, queue.push_back(u);
    }
  }
  return distance;
}

// Calls body(vertices) for each component that the separator leaves, in breadth-first order.
template <class Body>
void for_components(const Graph& graph, IntSpan separator, Body body) {
  std::vector<uint8_t> seen(graph.size());
  for (int v : separator) seen[v] = true;
  Ints queue;
  for (int start = 0; start < graph.size(); ++start) {
    if (std::exchange(seen[start], true)) continue;
    queue.assign(1, start);
    for (size_t head = 0; head < queue.size(); ++head) {
      for (int u : graph[queue[head]]) {
        if (!seen[u]) seen[u] = true, queue.push_back(u);
      }
    }
    body(queue);
  }
}

class SeparatorSearch {
 public:
  SeparatorSearch(const Graph& graph, const DissectionOptions& options, Random& random,
                  Meter& meter)
      : graph_(graph), options_(options), random_(random), meter_(meter), weights_(graph.size()) {
    const double mix = options.degree_weight;
    for (int v = 0; v < graph.size(); ++v) {
      total_ += weights_[v] = 1.05 - mix + mix * std::max(0, graph.degree(v) - 2);
    }
  }

  Ints best_of(int attempts) {
    for (int attempt = 0; attempt < attempts && !meter_.exhausted(); ++attempt) {
      random_.unit() < options_.multilevel_share ? from_bisection() : from_two_vertices();
      meter_.spend(1000 + 15 * graph_.targets.size());
    }
    return best_;
  }

 private:
  // The flow may move the cut anywhere within a band around the edge cut.
  void from_bisection() {
    const Sides sides = bisect(graph_, weights_, options_.score, random_, meter_);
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
      if (spare[s] > 0 && may_fix) terminals[s].push_back(*v), spare[s] -= weights_[*v];
      positions[*v] = s ? positions[*v] + 1 : -positions[*v];
    }
    terminals[1].empty() ? from_two_vertices() : consider(terminals, positions);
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
    for_components(graph_, separator, [&](const Ints& part) {
      double weight = 0;
      for (int v : part) weight += weights_[v];
      heaviest = std::max(heaviest, weight);
    });
    const double score = options_.score(separator.size(), heaviest / total_);
    if (score < best_score_) best_ = separator, best_score_ = score;
  }

  const Graph& graph_;
  const DissectionOptions& options_;
  Random& random_;
  Meter& meter_;
  std::vector<float> weights_;
  double total_ = 0, best_score_ = INFINITY;
  Ints best_;
};

void split(const Piece& piece, IntSpan separator, Ints& top_down, std::vector<Piece>& pending) {
  for (int v : separator) top_down.push_back(piece.names[v]);
  Ints position(piece.graph.size(), -1);
  for_components(piece.graph, separator, [&](const Ints& members) {
    if (members.size() <= 2) {
      for (int v : members) top_down.push_back(piece.names[v]);
      return;
    }
    Piece& part = pending.emplace_back();
    part.names.reserve(members.size());
    part.graph.offsets.reserve(members.size() + 1);
    for (int v : members) position[v] = part.names.size(), part.names.push_back(piece.names[v]);
    for (int v : members) {
      for (int u : piece.graph[v]) {
        if (position[u] >= 0) part.graph.targets.push_back(position[u]);
      }
      part.graph.offsets.push_back(part.graph.targets.size());
    }
  });
}

}  // namespace

Ints dissection_order(const Graph& graph, const DissectionOptions& options, Random& random,
                      Meter& meter) {
  Ints order;
  std::vector<Piece> pending;
  Piece piece{graph, Ints(graph.size())};
  std::iota(piece.names.begin(), piece.names.end(), 0);
  split(piece, {}, order, pending);
  while (!pending.empty()) {
    piece = std::move(pending.back());
    pending.pop_back();
    const int n = piece.graph.size();
    Ints separator;
    if (meter.exhausted()) {
      order.insert(order.end(), piece.names.begin(), piece.names.end());
      continue;
    }
    if (n >= options.greedy_below) {
      const double attempts = options.attempts * std::sqrt(double(n) / graph.size());
      separator = SeparatorSearch(piece.graph, options, random, meter).best_of(std::ceil(attempts));
    }
    if (separator.empty()) {
      const Ints bottom_up = greedy_order(piece.graph, random.between(0.5, 3), 1, random, meter);
      for (auto v = bottom_up.rbegin(); v != bottom_up.rend(); ++v)
        order.push_back(piece.names[*v]);
    } else {
      split(piece, separator, order, pending);
    }
    meter.spend(500 + 20 * piece.graph.targets.size());
  }
  std::reverse(order.begin(), order.end());
  return order;
}

}  // namespace td
