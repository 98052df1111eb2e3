// Weighted graphs, and their contraction into ever smaller ones.
//
// An edge weighs less the higher the degree of its ends, so that an edge cut approximates the
// vertex cut that covers it.
#pragma once

#include <numeric>

#include "base/graph.hpp"
#include "base/limits.hpp"
#include "base/random.hpp"
#include "base/team.hpp"

namespace td {

struct CoarseGraph {
  struct Arc {
    int target;
    float weight;
  };
  Ints offsets = {0};
  Vector<Arc> arcs;
  Vector<float> weights;

  int size() const { return weights.size(); }
  double total_weight() const { return std::accumulate(weights.begin(), weights.end(), 0.0); }
  std::span<const Arc> operator[](int v) const {
    return {arcs.data() + offsets[v], arcs.data() + offsets[v + 1]};
  }
};

// With `degree_weight` 0 a vertex weighs 1, and with 1 as much as its edges beyond those of a path.
Vector<float> vertex_weights(const Graph& graph, double degree_weight);

CoarseGraph with_edge_weights(const Graph& graph, std::span<const float> weights);

// Vertex i of the result is members[i]. `position` is -1 everywhere, before and after.
CoarseGraph induced_part(const CoarseGraph& level, IntSpan members, Ints& position);

// A graph with its contractions, down to about `coarsest` vertices or until they stall.
class Hierarchy {
 public:
  Hierarchy(const CoarseGraph& finest, int coarsest, Random& random, Meter& meter, Team team = {});

  bool is_finest() const { return levels_.empty(); }
  const CoarseGraph& current() const { return is_finest() ? finest_ : levels_.back(); }

  // Goes to the next finer level, and gives each of its vertices the value of its cluster.
  template <class Values>
  void refine(Values& values) {
    Values finer(clusters_.back().size());
    for (size_t v = 0; v < finer.size(); ++v) finer[v] = values[clusters_.back()[v]];
    values = std::move(finer);
    levels_.pop_back();
    clusters_.pop_back();
  }

 private:
  const CoarseGraph& finest_;
  std::vector<CoarseGraph> levels_;
  std::vector<Ints> clusters_;
};

}  // namespace td
