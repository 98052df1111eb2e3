#include "lower/contraction.hpp"

#include <algorithm>
#include <array>

namespace td {
namespace {

// A list of vertices for each vertex. A short one needs no allocation, and is read with one miss of
// the cache.
class Rows {
 public:
  explicit Rows(int size) : heads_(size) {}

  std::span<int32_t> operator[](int v) { return room_of(v).first(heads_[v].size); }
  void prefetch_row(int v) const { prefetch(&heads_[v]); }
  void shorten(int v, int size) { heads_[v].size = size; }

  // `more` may be another row: growing this one leaves the entries of all others in place.
  void append(int v, IntSpan more) {
    const size_t size = heads_[v].size;
    if (size + more.size() > room_of(v).size()) grow(v, size + std::max(size, more.size()));
    std::ranges::copy(more, room_of(v).begin() + size);
    heads_[v].size += more.size();
  }

  void clear(int v) {
    if (heads_[v].long_row >= 0) long_rows_[heads_[v].long_row] = Ints();
    heads_[v] = Head();
  }

 private:
  struct alignas(32) Head {
    int size = 0;
    int long_row = -1;
    std::array<int32_t, 6> short_row;
  };

  std::span<int32_t> room_of(int v) {
    Head& head = heads_[v];
    if (head.long_row < 0) return head.short_row;
    return long_rows_[head.long_row];
  }

  void grow(int v, size_t room) {
    Ints longer(room);
    std::ranges::copy((*this)[v], longer.begin());
    if (heads_[v].long_row < 0) {
      heads_[v].long_row = long_rows_.size();
      long_rows_.emplace_back();
    }
    long_rows_[heads_[v].long_row] = std::move(longer);
  }

  Vector<Head> heads_;
  Vector<Ints> long_rows_;
};

// Rows are tidied only when read, so that a contraction does not touch the rows of hubs.
class ContractedGraph {
 public:
  ContractedGraph(const Graph& graph, Meter& meter)
      : meter_(meter), rows_(graph.size()), labels_(graph.size()) {
    for (int v = 0; v < graph.size() && !meter.exhausted(); ++v) {
      labels_[v].merged_into = v;
      rows_.append(v, graph[v]);
      meter.spend(30 + graph.degree(v));
    }
  }

  // The neighbours of v, which are also marked until the next call.
  IntSpan mark_neighbours(int v) {
    const uint32_t stamp = next_stamp();
    labels_[v].stamp = stamp;
    const std::span<int32_t> row = rows_[v];
    // In a long row the processor reads ahead, and guesses the branches.
    meter_.spend(20 + row.size() + std::min<size_t>(row.size(), 64));
    size_t kept = 0;
    for (int u : row) {
      u = representative(u);
      if (std::exchange(labels_[u].stamp, stamp) != stamp) row[kept++] = u;
    }
    rows_.shorten(v, kept);
    return row.first(kept);
  }
  bool is_marked(int v) const { return labels_[v].stamp == stamp_; }
  void prefetch_row(int v) const { rows_.prefetch_row(v); }

  void contract(int v, int into) {
    labels_[v].merged_into = into;
    rows_.append(into, rows_[v]);
    rows_.clear(v);
  }

 private:
  // Marking reads both of a neighbour, so they lie together.
  struct Label {
    int merged_into;
    uint32_t stamp;
  };

  int representative(int v) {
    while (labels_[v].merged_into != v) {
      int& above = labels_[v].merged_into;
      v = above = labels_[above].merged_into;
    }
    return v;
  }

  // Before the stamps repeat all are cleared, since an old one would pass for a mark.
  uint32_t next_stamp() {
    if (stamp_ == UINT32_MAX) {
      for (Label& label : labels_) label.stamp = 0;
      stamp_ = 0;
    }
    return ++stamp_;
  }

  Meter& meter_;
  Rows rows_;
  Vector<Label> labels_;
  uint32_t stamp_ = 0;
};

// Of a few neighbours of low degree, the one that shares the fewest neighbours with their centre.
// It is -1 if all are hubs.
int best_partner(ContractedGraph& minor, Ints& around, const Ints& degree, size_t partners) {
  const size_t tried = around.size() <= 2 ? 1 : std::min(around.size(), partners);
  std::partial_sort(around.begin(), around.begin() + tried, around.end(),
                    [&](int a, int b) { return degree[a] < degree[b]; });
  std::pair<int, int> best = {INT32_MAX, -1};
  for (size_t i = 0; i < tried && best.first > 1; ++i) {
    if (degree[around[i]] > 200 + 10 * std::ssize(around)) break;
    if (tried == 1) return around[0];
    minor.mark_neighbours(around[i]);
    const int shared =
        std::count_if(around.begin(), around.end(), [&](int u) { return minor.is_marked(u); });
    if (shared < best.first) best = {shared, around[i]};
  }
  return best.second;
}

}  // namespace

Ints contraction_steps(const Graph& graph, int partners, Meter& meter) {
  const int n = graph.size();
  ContractedGraph minor(graph, meter);
  Ints degree(n), around;
  std::vector<Ints> buckets;
  size_t least = 0;
  // A filed degree is at most the true one, so the least of them bounds the minimum degree.
  auto file = [&](int v, int new_degree) {
    new_degree = std::max(0, new_degree);
    if (new_degree >= std::ssize(buckets)) buckets.resize(new_degree + 1);
    buckets[degree[v] = new_degree].push_back(v);
    least = std::min<size_t>(least, new_degree);
    meter.spend(8);
  };
  for (int v = n - 1; v >= 0; --v) file(v, graph.degree(v));

  Ints steps;
  steps.reserve(size_t{3} * n);
  for (int left = n; left > 1 && !meter.exhausted();) {
    while (buckets[least].empty()) ++least;
    const int v = buckets[least].back();
    buckets[least].pop_back();
    if (degree[v] != int(least)) continue;
    const IntSpan neighbours = minor.mark_neighbours(v);
    around.assign(neighbours.begin(), neighbours.end());
    for (int u : around) minor.prefetch_row(u);
    if (around.size() > least) {
      file(v, around.size());
      continue;
    }
    steps.insert(steps.end(), {v, std::exchange(degree[v], -1), -1});
    --left;
    meter.spend(12 * around.size());  // for choosing a partner and joining their rows
    if (around.empty()) continue;
    const bool hurry = meter.left() < meter.allowance() / 2;
    const int into = hurry ? -1 : best_partner(minor, around, degree, partners);
    if (into < 0) {
      // Counting the shared neighbours would take too long, so all are taken to be shared.
      for (int u : around) file(u, degree[u] - 1);
      minor.contract(
          v, steps.back() = *std::min_element(around.begin(), around.end(),
                                              [&](int a, int b) { return degree[a] < degree[b]; }));
      continue;
    }
    minor.mark_neighbours(into);
    int gained = -1;
    for (int u : around) {
      if (u == into) continue;
      if (minor.is_marked(u)) {
        file(u, degree[u] - 1);
      } else {
        ++gained;
      }
    }
    steps.back() = into;
    minor.contract(v, into);
    file(into, degree[into] + gained);
  }
  return steps;
}

}  // namespace td
