#include "upper/skeleton.hpp"

#include <bit>
#include <optional>
#include <stdexcept>

#include "base/forest.hpp"
#include "base/parallel.hpp"

namespace td {
namespace {

constexpr int kMostNeighbours = 32;
constexpr int kLeastPerRange = 5000;
// A vertex whose row is ever longer is a hub. Scanning it for each neighbour would take quadratic
// time.
constexpr int kLongRow = 200;

// Room for rows that have outgrown their place. Each thread has its own.
class Arena {
 public:
  int* take(size_t size) {
    if (blocks_.empty() || used_ + size > blocks_.back().size()) {
      blocks_.emplace_back(std::max(size, kFirstBlock << std::min<size_t>(blocks_.size(), 8)));
      used_ = 0;
    }
    return blocks_.back().data() + std::exchange(used_, used_ + size);
  }

 private:
  static constexpr size_t kFirstBlock = 1 << 12;
  std::vector<Ints> blocks_;
  size_t used_ = 0;
};

// A graph whose rows can grow. Those of hubs may hold eliminated vertices, and repeats of hubs.
class ShrinkingGraph {
 public:
  explicit ShrinkingGraph(const Graph& graph)
      : targets_(graph.targets), rows_(graph.size()), is_gone_(graph.size()) {
    for (int v = 0; v < graph.size(); ++v) {
      const int degree = graph.degree(v);
      rows_[v] = {targets_.data() + graph.offsets[v], degree, degree, degree, degree > kLongRow};
    }
  }

  bool is_gone(int v) const { return is_gone_[v]; }
  bool is_hub(int v) const { return rows_[v].is_hub; }
  int degree(int v) const { return rows_[v].degree; }

  IntSpan neighbours(int v) {
    Row& row = rows_[v];
    if (row.length > row.degree)
      row.length =
          std::remove_if(row.first, row.last(), [&](int u) { return is_gone(u); }) - row.first;
    return {row.first, size_t(row.length)};
  }

  // May miss an edge between two hubs.
  bool has_edge(int u, int v) const {
    if (is_hub(u) || (!is_hub(v) && degree(u) > degree(v))) std::swap(u, v);
    if (is_hub(u)) return false;
    int found = 0;
    for (int w : IntSpan(rows_[u].first, rows_[u].length)) found |= w == v;
    return found;
  }

  void add_edge(int u, int v, Arena& arena) {
    append(u, v, arena);
    append(v, u, arena);
  }

  // Not for a hub.
  void remove(int v) {
    for (int u : neighbours(v)) {
      Row& row = rows_[u];
      --row.degree;
      if (row.is_hub) continue;
      *std::find(row.first, row.last(), v) = row.last()[-1];
      --row.length;
    }
    is_gone_[v] = true;
  }

 private:
  struct Row {
    int* first;
    int length, capacity, degree;
    bool is_hub;
    int* last() const { return first + length; }
  };

  void append(int v, int u, Arena& arena) {
    Row& row = rows_[v];
    if (row.length == row.capacity && row.length > 2 * row.degree) neighbours(v);
    if (row.length == row.capacity) {
      int* larger = arena.take(row.capacity = 2 * row.length + 2);
      std::copy(row.first, row.last(), larger);
      row.first = larger;
    }
    row.first[row.length++] = u;
    ++row.degree;
    row.is_hub |= row.length > kLongRow;
  }

  Ints targets_;
  Vector<Row> rows_;
  Vector<uint8_t> is_gone_;
};

// Fills in for each neighbour the others to which it has no edge. False if two share two of those.
bool is_dispensable(const ShrinkingGraph& graph, IntSpan around, uint32_t* apart, Meter& meter) {
  for (size_t i = 0; i < around.size(); ++i) {
    apart[i] = 0;
    for (size_t j = 0; j < i; ++j) {
      if (!graph.has_edge(around[i], around[j])) {
        apart[i] |= 1u << j;
        apart[j] |= 1u << i;
      }
    }
    meter.spend(20 * i);
    for (size_t j = 0; j < i; ++j) {
      if (std::popcount(apart[i] & apart[j]) > 1) return false;
    }
  }
  return true;
}

// Keeps a forest valid while the graph shrinks. Each vertex has a place in its preorder.
class Places {
 public:
  explicit Places(IntSpan parents) : places_(parents.size()), ends_(parents.size()) {
    const Ints order = preorder_of(parents);
    const Ints sizes = subtree_sizes_of(parents);
    for (int place = 0; place < std::ssize(order); ++place) {
      places_[order[place]] = place;
      ends_[place] = place + sizes[order[place]];
    }
  }

  int of(int v) const { return places_[v]; }

  // Where v has kept its neighbours on different branches, the odd ones out take its place.
  void hand_over(int v, IntSpan around) {
    if (around.size() < 2) return;
    for (;;) {
      int odd = -1;
      int most = 0;
      for (int u : around) {
        const int count = std::count_if(around.begin(), around.end(), [&](int w) {
          return std::max(places_[u], places_[w]) >= ends_[std::min(places_[u], places_[w])];
        });
        if (count > most && places_[u] > places_[v]) {
          odd = u;
          most = count;
        }
      }
      if (odd < 0) return;
      places_[odd] = places_[v];
    }
  }

 private:
  Ints places_, ends_;
};

void move_to(Ints& all, Ints& some) {
  all.insert(all.end(), some.begin(), some.end());
  some.clear();
}

// One thread's part. It eliminates only vertices that lie, with their neighbours, in its range.
struct alignas(64) Range {
  int first = 0;
  int last = 0;
  Ints round, next, eliminated, left_over;
  Arena arena;

  bool owns(int v) const { return first <= v && v < last; }
};

// A vertex is tried in the round of its height, which rises whenever a neighbour goes.
struct Peeler {
  ShrinkingGraph rest;
  std::optional<Places> places;
  Ints heights;
  int max_degree;

  void run_round(Range& worker, int height, Meter& meter) {
    for (int v : worker.round) {
      meter.spend(30);
      if (heights[v] != height || rest.degree(v) > max_degree || rest.is_hub(v)) continue;
      const IntSpan around = rest.neighbours(v);
      if (std::all_of(around.begin(), around.end(), [&](int u) { return worker.owns(u); })) {
        attempt(worker, v, around, meter);
      } else {
        worker.left_over.push_back(v);
      }
    }
    worker.round = std::exchange(worker.next, {});
  }

  void attempt(Range& worker, int v, IntSpan around, Meter& meter) {
    uint32_t apart[kMostNeighbours];
    if (!is_dispensable(rest, around, apart, meter)) return;
    rest.remove(v);
    if (places) places->hand_over(v, around);
    worker.eliminated.push_back(v);
    for (size_t i = 0; i < around.size(); ++i) {
      if (std::exchange(heights[around[i]], heights[v] + 1) <= heights[v])
        worker.next.push_back(around[i]);
      for (size_t j = 0; j < i; ++j) {
        if (apart[i] >> j & 1) rest.add_edge(around[i], around[j], worker.arena);
      }
    }
  }
};

}  // namespace

Skeleton skeleton_of(const Graph& graph, IntSpan parents, int max_height, int max_degree, Team team,
                     Meter& meter) {
  if (!parents.empty() && std::ssize(parents) != graph.size())
    throw std::invalid_argument("wrong number of parents");
  if (max_degree > kMostNeighbours) throw std::invalid_argument("too many neighbours");
  const int n = graph.size();
  const int ranges = std::clamp(n / kLeastPerRange, 1, std::max(1, team.lanes));
  Peeler peeler{ShrinkingGraph(graph), {}, Ints(n, 1), max_degree};
  if (!parents.empty()) peeler.places.emplace(parents);
  // One more worker owns everything, and takes the seams after the others.
  std::vector<Range> workers(ranges + 1);
  Range& seams = workers.back();
  seams.last = n;
  const int width = n / ranges + 1;
  for (int i = 0; i < ranges; ++i) {
    workers[i].first = i * width;
    workers[i].last = (i + 1) * width;
  }
  for (int v = 0; v < n; ++v) workers[v / width].round.push_back(v);

  Skeleton skeleton;
  Random random(0);  // the rounds draw nothing from it
  for (int height = 1; height <= max_height && !meter.exhausted(); ++height) {
    for_metered_tasks(ranges, team.threads, random, meter, [&](int i, Random&, Meter& share) {
      peeler.run_round(workers[i], height, share);
    });
    for (Range& worker : workers) move_to(seams.round, worker.left_over);
    peeler.run_round(seams, height, meter);
    for (int v : std::exchange(seams.round, {})) workers[v / width].round.push_back(v);
    for (Range& worker : workers) move_to(skeleton.eliminated, worker.eliminated);
  }

  Ints position(n), ends, weights;
  int size = 0;
  for (int v = 0; v < n; ++v) {
    if (peeler.rest.is_gone(v)) continue;
    position[v] = size++;
    if (!graph.weights.empty()) weights.push_back(graph.weights[v]);
    if (peeler.places) skeleton.ranks.push_back(n - peeler.places->of(v));
    for (int u : peeler.rest.neighbours(v)) {
      if (u < v) ends.insert(ends.end(), {position[u], position[v]});
    }
  }
  workers.clear();
  peeler = {ShrinkingGraph(Graph()), {}, {}, 0};  // lowers the peak memory
  skeleton.graph = graph_from_edges(size, ends);
  skeleton.graph.weights = std::move(weights);
  meter.spend(20 * (n + ends.size()));
  return skeleton;
}

}  // namespace td
