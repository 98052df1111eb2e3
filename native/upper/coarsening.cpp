#include "upper/coarsening.hpp"

#include "base/parallel.hpp"

namespace td {
namespace {

constexpr int kLeastToCluster = 3000;

// Each vertex of a range that is still alone joins the neighbour or cluster in that range to which
// it is most tightly tied. Returns the number of clusters.
int cluster(const CoarseGraph& level, int first, int last, float max_weight, Random random,
            Ints& clusters) {
  // Shuffling within blocks is random enough, and keeps the memory accesses close together.
  constexpr int kBlock = 256;
  int order[kBlock];
  Vector<float> weights;
  weights.reserve((last - first) / 2);
  for (int start = first; start < last; start += kBlock) {
    const int length = std::min(kBlock, last - start);
    std::iota(order, order + length, start);
    random.shuffle(order, length);
    for (int v : std::span(order, length)) {
      if (clusters[v] >= 0) continue;
      int best = -1;
      float best_tie = 0;
      uint64_t noise = random.next();
      for (const auto [u, weight] : level[v]) {
        if (u < first || u >= last) continue;
        const float both =
            level.weights[v] + (clusters[u] < 0 ? level.weights[u] : weights[clusters[u]]);
        noise = noise >> 5 | noise << 59;
        const float tie = both <= max_weight ? weight * (64 + int(noise & 31)) / both : 0;
        best = tie > best_tie ? u : best;
        best_tie = std::max(best_tie, tie);
      }
      if (best >= 0 && clusters[best] >= 0) {
        weights[clusters[v] = clusters[best]] += level.weights[v];
        continue;
      }
      clusters[v] = weights.size();
      weights.push_back(level.weights[v]);
      if (best >= 0) weights[clusters[best] = clusters[v]] += level.weights[best];
    }
  }
  return weights.size();
}

// The rows of the `size` clusters of one range, which are numbered from `base`, of `all`.
CoarseGraph contract(const CoarseGraph& fine, const Ints& clusters, int first, int last, int base,
                     int size, int all) {
  Ints head(size, -1);
  Ints next(last - first);
  Ints slot(all, -1);
  for (int v = last; v-- > first;) next[v - first] = std::exchange(head[clusters[v] - base], v);
  CoarseGraph level;
  level.weights.resize(size);
  level.offsets.resize(size + 1);
  level.arcs.reserve((fine.offsets[last] - fine.offsets[first]) * 2 / 3);
  for (int c = 0; c < size; ++c) {
    for (int v = head[c]; v >= 0; v = next[v - first]) {
      level.weights[c] += fine.weights[v];
      for (const auto [u, weight] : fine[v]) {
        const int d = clusters[u];
        if (d == c + base) continue;
        if (slot[d] >= level.offsets[c]) {
          level.arcs[slot[d]].weight += weight;
        } else {
          slot[d] = level.arcs.size();
          level.arcs.push_back({d, weight});
        }
      }
    }
    level.offsets[c + 1] = level.arcs.size();
  }
  return level;
}

void append(CoarseGraph& level, const CoarseGraph& rows) {
  const int shift = level.arcs.size();
  for (int v = 1; v <= rows.size(); ++v) level.offsets.push_back(shift + rows.offsets[v]);
  level.arcs.insert(level.arcs.end(), rows.arcs.begin(), rows.arcs.end());
  level.weights.insert(level.weights.end(), rows.weights.begin(), rows.weights.end());
}

}  // namespace

Vector<float> vertex_weights(const Graph& graph, double degree_weight) {
  Vector<float> weights(graph.size());
  for (int v = 0; v < graph.size(); ++v) {
    weights[v] =
        graph.weight(v) * (1.05 - degree_weight + degree_weight * std::max(0, graph.degree(v) - 2));
  }
  return weights;
}

CoarseGraph with_edge_weights(const Graph& graph, std::span<const float> weights) {
  CoarseGraph level{graph.offsets,
                    Vector<CoarseGraph::Arc>(graph.targets.size()),
                    {weights.begin(), weights.end()}};
  Vector<float> shares(graph.size());
  for (int v = 0; v < graph.size(); ++v)
    shares[v] = 2.f * graph.weight(v) / std::max(3, graph.degree(v));
  CoarseGraph::Arc* arc = level.arcs.data();
  for (int v = 0; v < graph.size(); ++v) {
    for (int u : graph[v]) *arc++ = {u, std::min(shares[v], shares[u])};
  }
  return level;
}

CoarseGraph induced_part(const CoarseGraph& level, IntSpan members, Ints& position) {
  for (size_t i = 0; i < members.size(); ++i) position[members[i]] = i;
  CoarseGraph part;
  part.offsets.reserve(members.size() + 1);
  part.weights.reserve(members.size());
  for (int v : members) {
    for (const auto [u, weight] : level[v]) {
      if (position[u] >= 0) part.arcs.push_back({position[u], weight});
    }
    part.offsets.push_back(part.arcs.size());
    part.weights.push_back(level.weights[v]);
  }
  for (int v : members) position[v] = -1;
  return part;
}

Hierarchy::Hierarchy(const CoarseGraph& finest, int coarsest, Random& random, Meter& meter,
                     Team team)
    : finest_(finest) {
  const float max_weight = 3 * finest.total_weight() / coarsest;
  while (current().size() > coarsest && !meter.exhausted()) {
    const CoarseGraph& fine = current();
    const int n = fine.size();
    const int ranges = std::clamp(n / kLeastToCluster, 1, team.lanes);
    auto start = [&](int range) { return int(int64_t{n} * range / ranges); };
    Ints clusters(n, -1);
    Ints bases(ranges + 1);
    const uint64_t seed = random.next();
    for_tasks(ranges, team.threads, [&](int i) {
      bases[i + 1] = cluster(fine, start(i), start(i + 1), max_weight, Random(seed + i), clusters);
    });
    meter.spend((9 * fine.arcs.size() + 55 * n) / std::min(ranges, team.threads));
    std::partial_sum(bases.begin(), bases.end(), bases.begin());
    if (bases.back() > 0.9 * n) break;
    for (int i = 1; i < ranges; ++i) {
      for (int v = start(i); v < start(i + 1); ++v) clusters[v] += bases[i];
    }
    std::vector<CoarseGraph> parts(ranges);
    for_tasks(ranges, team.threads, [&](int i) {
      parts[i] = contract(fine, clusters, start(i), start(i + 1), bases[i], bases[i + 1] - bases[i],
                          bases.back());
    });
    for (int i = 1; i < ranges; ++i) append(parts[0], parts[i]);
    levels_.push_back(std::move(parts[0]));
    clusters_.push_back(std::move(clusters));
  }
}

}  // namespace td
