#include "base/graph.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <stdexcept>

namespace td {

void require_in_range(IntSpan values, int least, int size) {
  for (int value : values) {
    if (value < least || value >= size) throw std::invalid_argument("vertex out of range");
  }
}

Graph graph_from_edges(int size, IntSpan ends) {
  if (size < 0 || ends.size() % 2 || ends.size() > size_t{std::numeric_limits<int32_t>::max()}) {
    throw std::invalid_argument("not a list of edges");
  }
  require_in_range(ends, 0, size);
  Graph graph;
  graph.offsets.assign(size + size_t{1}, 0);
  // Edges come in any order, so each loop asks for its cache lines well ahead.
  constexpr size_t kAhead = 16;
  for (size_t i = 0; i < ends.size(); ++i) {
    if (i + kAhead < ends.size()) prefetch(graph.offsets.data() + ends[i + kAhead]);
    ++graph.offsets[ends[i]];
  }
  std::partial_sum(graph.offsets.begin(), graph.offsets.end(), graph.offsets.begin());
  graph.targets.resize(ends.size());
  for (size_t i = ends.size(); i-- > 0;) {
    if (i >= 2 * kAhead) {
      prefetch(graph.offsets.data() + ends[i - 2 * kAhead]);
      prefetch(graph.targets.data() + graph.offsets[ends[i - kAhead]] - 1);
    }
    graph.targets[--graph.offsets[ends[i]]] = ends[i ^ 1];
  }

  int kept = 0;
  for (int v = 0; v < size; ++v) {
    const auto first = graph.targets.begin() + graph.offsets[v];
    const auto last = graph.targets.begin() + graph.offsets[v + 1];
    std::sort(first, last);
    graph.offsets[v] = kept;
    int previous = -1;
    for (auto u = first; u != last; ++u) {
      if (*u != v && *u != previous) graph.targets[kept++] = previous = *u;
    }
  }
  graph.offsets[size] = kept;
  graph.targets.resize(kept);
  graph.targets.shrink_to_fit();
  return graph;
}

Graph graph_from_rows(IntSpan offsets, IntSpan columns) {
  if (offsets.empty() || offsets[0] || offsets.back() != std::ssize(columns) ||
      !std::is_sorted(offsets.begin(), offsets.end()))
    throw std::invalid_argument("not the offsets of these rows");
  const int size = offsets.size() - 1;
  require_in_range(columns, 0, size);
  // Row by row, each entry must be the next one of its mirror's row.
  Ints next(offsets.begin(), offsets.end());
  Graph graph;
  graph.targets.reserve(columns.size());
  bool is_plain = true;
  for (int v = 0; v < size && is_plain; ++v) {
    for (int i = offsets[v], previous = -1; i < offsets[v + 1] && is_plain;
         previous = columns[i++]) {
      const int u = columns[i];
      is_plain = u > previous && next[u] < offsets[u + 1] && columns[next[u]++] == v;
      if (u != v) graph.targets.push_back(u);
    }
    graph.offsets.push_back(graph.targets.size());
  }
  if (is_plain) return graph;
  Ints ends;
  graph = {};
  ends.reserve(2 * columns.size());
  for (int v = 0; v < size; ++v) {
    for (int i = offsets[v]; i < offsets[v + 1]; ++i) ends.insert(ends.end(), {v, columns[i]});
  }
  return graph_from_edges(size, ends);
}

Ints edges_of(const Graph& graph) {
  Ints ends;
  ends.reserve(graph.targets.size());
  for (int v = 0; v < graph.size(); ++v) {
    for (int u : graph[v]) {
      if (v < u) ends.insert(ends.end(), {v, u});
    }
  }
  return ends;
}

Graph induced_subgraph(const Graph& graph, IntSpan vertices) {
  require_in_range(vertices, 0, graph.size());
  Ints position(graph.size(), -1);
  for (size_t i = 0; i < vertices.size(); ++i) {
    if (position[vertices[i]] >= 0) throw std::invalid_argument("repeated vertex");
    position[vertices[i]] = i;
  }
  Graph part;
  part.offsets.reserve(vertices.size() + 1);
  if (std::ssize(vertices) == graph.size()) part.targets.reserve(graph.targets.size());
  for (size_t i = 0; i < vertices.size(); ++i) {
    fetch_ahead(graph, vertices, i, position);
    const int v = vertices[i];
    for (int u : graph[v]) {
      if (position[u] >= 0) part.targets.push_back(position[u]);
    }
    part.offsets.push_back(part.targets.size());
    if (!graph.weights.empty()) part.weights.push_back(graph.weights[v]);
    if (!graph.floors.empty()) part.floors.push_back(graph.floors[v]);
  }
  return part;
}

namespace {

// All the vertices, in ascending order of their sets.
Ints sorted_by_set(int size, IntSpan sets) {
  Ints ends(size);
  for (int set : sets) ++ends[set];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  Ints members(sets.size());
  for (int v = sets.size(); v-- > 0;) members[--ends[sets[v]]] = v;
  return members;
}

// Each edge is in both of its rows, so the transpose is the same graph, and comes out sorted.
Graph with_sorted_rows(const Graph& graph) {
  Graph sorted{graph.offsets, Ints(graph.targets.size())};
  Ints next = graph.offsets;
  for (int v = 0; v < graph.size(); ++v) {
    for (int u : graph[v]) sorted.targets[next[u]++] = v;
  }
  return sorted;
}

}  // namespace

Graph contracted_graph(const Graph& graph, int size, IntSpan sets) {
  if (size < 0 || std::ssize(sets) != graph.size()) {
    throw std::invalid_argument("not a set for each vertex");
  }
  require_in_range(sets, 0, size);
  const Ints members = sorted_by_set(size, sets);
  Ints last_row(size, -1);
  Graph minor;
  minor.offsets.reserve(size + size_t{1});
  size_t i = 0;
  for (int set = 0; set < size; ++set) {
    last_row[set] = set;
    for (; i < members.size() && sets[members[i]] == set; ++i) {
      fetch_ahead(graph, members, i, sets);
      for (int u : graph[members[i]]) {
        if (std::exchange(last_row[sets[u]], set) != set) minor.targets.push_back(sets[u]);
      }
    }
    minor.offsets.push_back(minor.targets.size());
  }
  return with_sorted_rows(minor);
}

namespace {

// Returns the order of the search, and fills in the component numbers.
Ints search_components(const Graph& graph, Ints& number) {
  Ints order;
  order.reserve(graph.size());
  number.assign(graph.size(), -1);
  size_t head = 0;
  for (int start = 0, count = 0; start < graph.size(); ++start) {
    if (number[start] >= 0) continue;
    number[start] = count++;
    for (order.push_back(start); head < order.size(); ++head) {
      fetch_ahead(graph, order, head, number);
      for (int u : graph[order[head]]) {
        if (number[u] < 0) {
          number[u] = number[start];
          order.push_back(u);
        }
      }
    }
  }
  return order;
}

}  // namespace

Ints component_numbers(const Graph& graph) {
  Ints number;
  search_components(graph, number);
  return number;
}

Ints breadth_first_order(const Graph& graph) {
  Ints number;
  return search_components(graph, number);
}

}  // namespace td
