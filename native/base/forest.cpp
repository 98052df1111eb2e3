#include "base/forest.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace td {
namespace {

// Children before parents. Vertices on a cycle are left out.
Ints leaves_first(IntSpan parents) {
  constexpr size_t kLead = 12;
  const int n = parents.size();
  require_in_range(parents, -1, n);
  Ints waiting(n), order;
  order.reserve(n);
  for (int parent : parents) {
    if (parent >= 0) ++waiting[parent];
  }
  for (int v = 0; v < n; ++v) {
    if (!waiting[v]) order.push_back(v);
  }
  for (size_t head = 0; head < order.size(); ++head) {
    if (head + 2 * kLead < order.size()) {
      prefetch(&parents[order[head + 2 * kLead]]);
      prefetch(&waiting[std::max(0, parents[order[head + kLead]])]);
    }
    const int parent = parents[order[head]];
    if (parent >= 0 && !--waiting[parent]) order.push_back(parent);
  }
  return order;
}

Ints leaves_first_in_forest(IntSpan parents) {
  Ints order = leaves_first(parents);
  if (order.size() != parents.size()) throw std::invalid_argument("the parents form a cycle");
  return order;
}

struct Intervals {
  Ints first, size;
};

Intervals preorder_intervals(IntSpan parents) {
  const Ints order = leaves_first_in_forest(parents);
  Intervals intervals{Ints(parents.size()), Ints(parents.size(), 1)};
  int roots_end = 0;
  for (int v : order) {
    int& end = parents[v] < 0 ? roots_end : intervals.size[parents[v]];
    intervals.first[v] = end;
    end += intervals.size[v];
  }
  for (auto v = order.rbegin(); v != order.rend(); ++v) {
    if (parents[*v] >= 0) intervals.first[*v] += intervals.first[parents[*v]];
  }
  return intervals;
}

}  // namespace

Ints levels_of(IntSpan parents, IntSpan weights) {
  const Ints order = leaves_first(parents);
  Ints level(parents.size());
  for (auto v = order.rbegin(); v != order.rend(); ++v) {
    const int parent = parents[*v];
    const int own = weights.empty() ? 1 : weights[*v];
    level[*v] = parent < 0 ? own : level[parent] ? level[parent] + own : 0;
  }
  return level;
}

Ints levels_by_order(IntSpan parents, IntSpan order, IntSpan weights) {
  const int n = parents.size();
  require_in_range(parents, -1, n);
  require_in_range(order, 0, n);
  Ints level(n);
  for (auto v = order.rbegin(); v != order.rend(); ++v) {
    const int above = parents[*v] < 0 ? 0 : level[parents[*v]];
    level[*v] = above + (weights.empty() ? 1 : weights[*v]);
  }
  return level;
}

Ints heights_of(IntSpan parents, IntSpan weights, IntSpan floors) {
  Ints height(parents.size());
  for (int v : leaves_first_in_forest(parents)) {
    if (!floors.empty()) height[v] = std::max(height[v], floors[v] - 1);
    height[v] += weights.empty() ? 1 : weights[v];
    if (parents[v] >= 0) height[parents[v]] = std::max(height[parents[v]], height[v]);
  }
  return height;
}

Ints preorder_of(IntSpan parents) {
  const Ints first = preorder_intervals(parents).first;
  Ints order(parents.size());
  for (size_t v = 0; v < parents.size(); ++v) order[first[v]] = v;
  return order;
}

Ints subtree_sizes_of(IntSpan parents) { return preorder_intervals(parents).size; }

std::optional<std::pair<int, int>> uncovered_edge(const Graph& graph, IntSpan parents) {
  if (std::ssize(parents) != graph.size()) throw std::invalid_argument("wrong number of parents");
  const auto [first, size] = preorder_intervals(parents);
  for (int v = 0; v < graph.size(); ++v) {
    for (int u : graph[v]) {
      if (first[u] >= first[v] + size[v]) return std::pair(std::min(u, v), std::max(u, v));
    }
  }
  return std::nullopt;
}

Ints forest_from_order(const Graph& graph, IntSpan order) {
  const int n = graph.size();
  if (std::ssize(order) != n) throw std::invalid_argument("not an order of the vertices");
  require_in_range(order, 0, n);
  Ints parents(n, -1);
  Ints top(n, -1);  // union-find over the vertices placed so far
  for (size_t i = 0; i < order.size(); ++i) {
    fetch_ahead(graph, order, i, top);
    const int v = order[i];
    if (top[v] >= 0) throw std::invalid_argument("not an order of the vertices");
    top[v] = v;
    for (int u : graph[v]) {
      if (top[u] < 0) continue;
      while (top[u] != u) u = top[u] = top[top[u]];
      if (u != v) parents[u] = top[u] = v;
    }
  }
  return parents;
}

}  // namespace td
