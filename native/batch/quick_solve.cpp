#include "batch/quick_solve.hpp"

#include "base/forest.hpp"
#include "exact/bottom_up.hpp"
#include "lower/contraction.hpp"

namespace td {
namespace {

// Raises the depth until each component has a tree. The last depth refuted proves it optimal.
std::optional<Ints> optimal_order(const Graph& graph, const std::shared_ptr<Limits>& limits,
                                  Meter& meter) {
  // The neighbours of a leaf are its ancestors, so a minor's least degree is below the tree-depth.
  const Ints steps = contraction_steps(graph, 4, meter);
  const Ints components = component_numbers(graph);
  int depth = 1;
  for (size_t i = 1; i < steps.size(); i += 3) depth = std::max(depth, steps[i] + 1);

  std::vector<Ints> parts(graph.size() ? largest_of(components) + 1 : 0);
  for (int v = 0; v < graph.size(); ++v) parts[components[v]].push_back(v);
  Ints order;
  for (Ints& vertices : parts) {
    std::stable_sort(vertices.begin(), vertices.end(),
                     [&](int u, int v) { return graph.degree(u) > graph.degree(v); });
    const Graph part = induced_subgraph(graph, vertices);
    for (;; ++depth) {
      const auto search =
          bottom_up_search(part, depth, {true, true, true}, Group(part.size()), limits);
      const std::optional<bool> answer = search->advance(meter, 1);
      if (!answer) return std::nullopt;
      if (!*answer) continue;
      for (int v : search->order()) order.push_back(vertices[v]);
      break;
    }
  }
  return order;
}

}  // namespace

std::pair<Ints, Ints> quick_forests(const std::vector<const Graph*>& graphs, int64_t allowance,
                                    const std::shared_ptr<Limits>& limits, Meter& meter) {
  Ints parents, ticks;
  for (const Graph* graph : graphs) {
    if (!graph) throw std::invalid_argument("not a graph");
    if (meter.exhausted()) break;
    Meter own = meter.fork(allowance);
    const std::optional<Ints> order = optimal_order(*graph, limits, own);
    const Ints found = order ? forest_from_order(*graph, *order) : Ints(graph->size(), -1);
    parents.insert(parents.end(), found.begin(), found.end());
    ticks.push_back(order ? std::min<int64_t>(own.work(), INT32_MAX) : -1);
    meter.spend(own.work());
  }
  return {std::move(parents), std::move(ticks)};
}

}  // namespace td
