#include "base/fill.hpp"

#include <numeric>
#include <stdexcept>

#include "base/forest.hpp"

namespace td {

// A vertex u is a higher neighbour of exactly those on the paths from its neighbours up to u. So we
// add one at each neighbour, take one off where two such paths meet, and sum over subtrees.
Ints column_counts(const Graph& graph, IntSpan parents) {
  if (uncovered_edge(graph, parents)) throw std::invalid_argument("not a forest for this graph");
  const Ints top_down = preorder_of(parents);
  Ints counts(graph.size());
  Ints previous(graph.size(), -1);
  Ints top(graph.size());
  std::vector<uint8_t> is_done(graph.size());
  std::iota(top.begin(), top.end(), 0);
  auto add_path = [&](int v, int u) {
    counts[v] += graph.weight(u);
    int meeting = std::exchange(previous[u], v);
    if (meeting < 0) return;
    while (top[meeting] != meeting) meeting = top[meeting] = top[top[meeting]];
    counts[meeting] -= graph.weight(u);
  };
  for (auto next = top_down.rbegin(); next != top_down.rend(); ++next) {
    const int v = *next;
    add_path(v, v);
    for (int u : graph[v]) {
      if (!is_done[u]) add_path(v, u);
    }
    is_done[v] = true;
    if (parents[v] >= 0) {
      top[v] = parents[v];
      counts[parents[v]] += counts[v] - graph.weight(v);
    }
  }
  return counts;
}

Bags::Bags(const Graph& graph, IntSpan above, IntSpan counts, double slack)
    : graph_(graph), places_(graph.size()), members_(graph.size()), seen_by_(graph.size(), -1) {
  const int n = graph.size();
  if (std::ssize(above) != n || std::ssize(counts) != n) throw std::invalid_argument("wrong size");
  Ints order = preorder_of(above);
  Ints own(n, 1);
  Ints group(n, -1);
  std::reverse(order.begin(), order.end());
  std::vector<uint8_t> is_continued(n);
  starts_ = {0};
  for (int place = 0; int v : order) {
    places_[v] = place++;
    const int parent = above[v];
    // The parent's clique may have nothing that this one lacks.
    const bool continues = parent >= 0 && counts[v] == counts[parent] + 1 &&
                           !std::exchange(is_continued[parent], true);
    if (continues || (parent >= 0 && counts[v] - 1 > slack * own[v])) {
      own[parent] += own[v];
    } else {
      group[v] = sizes.size();
      sizes.push_back(own[v] + counts[v] - 1);
      starts_.push_back(starts_.back() + own[v]);
    }
  }
  parents.resize(sizes.size());
  passed_.resize(sizes.size());
  Ints ends(starts_.begin() + 1, starts_.end());
  int last_root = -1;
  for (auto v = order.rbegin(); v != order.rend(); ++v) {
    if (group[*v] < 0) {
      group[*v] = group[above[*v]];
    } else {
      parents[group[*v]] = above[*v] < 0 ? std::exchange(last_root, group[*v]) : group[above[*v]];
    }
    members_[--ends[group[*v]]] = *v;
  }
}

Ints Bags::take(size_t least) {
  Ints taken;
  for (; next_ < std::ssize(sizes) && taken.size() < least; ++next_) {
    const IntSpan own(&members_[starts_[next_]], starts_[next_ + 1] - starts_[next_]);
    taken.insert(taken.end(), own.begin(), own.end());
    const size_t first_higher = taken.size();
    auto add = [&](int u) {
      if (places_[u] > places_[own.back()] && std::exchange(seen_by_[u], next_) != next_)
        taken.push_back(u);
    };
    for (int v : own) std::for_each(graph_[v].begin(), graph_[v].end(), add);
    for (int u : std::exchange(passed_[next_], {})) add(u);
    if (const int parent = parents[next_]; parent >= 0)
      passed_[parent].insert(passed_[parent].end(), taken.begin() + first_higher, taken.end());
    taken.push_back(-1);
  }
  return taken;
}

}  // namespace td
