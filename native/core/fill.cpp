#include "core/fill.hpp"

#include <numeric>
#include <stdexcept>

#include "core/forest.hpp"

namespace td {

// A vertex u is a higher neighbour of exactly those on the paths from its neighbours up to u. So we
// add one at each neighbour, take one off where two such paths meet, and sum over subtrees.
Ints column_counts(const Graph& graph, IntSpan parents) {
  if (uncovered_edge(graph, parents)) throw std::invalid_argument("not a forest for this graph");
  const Ints top_down = preorder_of(parents);
  Ints counts(graph.size()), previous(graph.size(), -1), top(graph.size());
  std::vector<uint8_t> is_done(graph.size());
  std::iota(top.begin(), top.end(), 0);
  auto add_path = [&](int v, int u) {
    ++counts[v];
    int meeting = std::exchange(previous[u], v);
    if (meeting < 0) return;
    while (top[meeting] != meeting) meeting = top[meeting] = top[top[meeting]];
    --counts[meeting];
  };
  for (auto next = top_down.rbegin(); next != top_down.rend(); ++next) {
    const int v = *next;
    add_path(v, v);
    for (int u : graph[v]) {
      if (!is_done[u]) add_path(v, u);
    }
    is_done[v] = true;
    if (parents[v] >= 0) top[v] = parents[v], counts[parents[v]] += counts[v] - 1;
  }
  return counts;
}

CliqueTree clique_tree(const Graph& graph, IntSpan parents) {
  const int n = graph.size();
  const Ints counts = column_counts(graph, parents), top_down = preorder_of(parents);
  Ints clique_of(n, -1), first_child(n, -1), sibling(n), seen_by(n, -1);
  std::vector<uint8_t> is_done(n);
  std::vector<size_t> starts = {0};
  CliqueTree tree;
  int last_root = -1;
  for (auto next = top_down.rbegin(); next != top_down.rend(); ++next) {
    const int v = *next;
    if (clique_of[v] < 0) {
      auto add = [&](int u) {
        if (!is_done[u] && std::exchange(seen_by[u], v) != v) tree.members.push_back(u);
      };
      add(v);
      for (int u : graph[v]) add(u);
      for (int child = first_child[v]; child >= 0; child = sibling[child]) {
        for (size_t i = starts[clique_of[child]]; i < starts[clique_of[child] + 1]; ++i)
          add(tree.members[i]);
      }
      clique_of[v] = tree.sizes.size();
      tree.sizes.push_back(tree.members.size() - starts.back()), tree.parents.push_back(-1);
      starts.push_back(tree.members.size());
    }
    for (int child = first_child[v]; child >= 0; child = sibling[child]) {
      if (clique_of[child] != clique_of[v]) tree.parents[clique_of[child]] = clique_of[v];
    }
    is_done[v] = true;
    if (const int parent = parents[v]; parent >= 0) {
      sibling[v] = std::exchange(first_child[parent], v);
      // The parent then has nothing that this clique lacks.
      if (counts[v] == counts[parent] + 1) clique_of[parent] = clique_of[v];
    } else if (const int before = std::exchange(last_root, clique_of[v]); before >= 0) {
      tree.parents[before] = last_root;
    }
  }
  return tree;
}

}  // namespace td
