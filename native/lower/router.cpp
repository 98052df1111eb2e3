#include "lower/router.hpp"

#include <cmath>
#include <numeric>
#include <queue>

#include "base/parallel.hpp"

namespace td {

// One thread's shortest-path tree. `order` lists the vertices as they were reached.
struct Router::Tree {
  explicit Tree(int size)
      : parents(size), order(size + 1), next(size + 1), distances(size), flows(size) {}
  Ints parents, order, next;
  std::vector<float> distances, flows;
  int reached = 0;
};

Router::Router(const Graph& graph, uint64_t seed, std::shared_ptr<Limits> limits)
    : graph_(graph),
      random_(seed),
      limits_(std::move(limits)),
      weights_(graph.size(), 1.0 / graph.size()),
      mean_weights_(weights_),
      loads_(graph.size()),
      prices_(graph.size(), 1),
      lengths_(prices_),
      sink_weights_(graph.size()) {
  if (!graph.size() || largest_of(component_numbers(graph)))
    throw std::invalid_argument("not a connected graph");
}

void Router::set_weights(IntSpan weights) {
  if (weights.size() != weights_.size() || *std::ranges::min_element(weights) <= 0)
    throw std::invalid_argument("expected a positive weight for each vertex");
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (size_t v = 0; v < weights.size(); ++v) weights_[v] = weights[v] / total;
}

// A mean in which each load counts by its square, or 0 if there are none.
double Router::high_load() const {
  double squares = 1e-300;
  double cubes = 0;
  for (double load : loads_) {
    squares += load * load;
    cubes += load * load * load;
  }
  return cubes / squares;
}

// `added` is the flow of the last trees. Lengths follow the sum of all loads so far and not the
// present ones, whose noise would draw whole trees into the same few gaps.
void Router::raise_lengths(const std::vector<double>& added, double step) {
  const double high = high_load();
  const double scale = high > 0 ? step / high : 0;
  double total = 0;
  double weighted = 0;
  for (size_t v = 0; v < prices_.size(); ++v) {
    prices_[v] *= 1 + std::min(1.0, scale * added[v]);
    total += loads_[v];
    weighted += loads_[v] * prices_[v];
  }
  // A vertex on an average route has length 1, and none is free.
  const float shrink = weighted > 0 ? total / weighted : 1;
  for (size_t v = 0; v < prices_.size(); ++v) {
    prices_[v] = std::clamp(prices_[v] * shrink, 0.01f, 1e4f);
    lengths_[v] = prices_[v] * float(1 + 0.03 * random_.unit());
  }
}

// Prices only add up the loads, so they come late. The terminals then swing ever more widely from
// one side of a cut to the other, and the flow from one bridge to another. A length that also
// answers the present load damps that.
void Router::damp_lengths(double damping) {
  const double scale = damping / high_load();
  double total = 0;
  double weighted = 0;
  for (size_t v = 0; v < lengths_.size(); ++v) {
    lengths_[v] *= 1 + scale * loads_[v];
    total += loads_[v];
    weighted += loads_[v] * lengths_[v];
  }
  const float shrink = total / weighted;
  for (float& length : lengths_) length *= shrink;
}

// Systematic sampling, which spreads the draws evenly. They come in random order.
Ints Router::draw(int count) {
  Ints drawn;
  double owed = random_.unit();
  for (int v = 0; v < graph_.size(); ++v) {
    for (owed += weights_[v] * count; owed >= 1 && std::ssize(drawn) < count; --owed)
      drawn.push_back(v);
  }
  drawn.resize(count, drawn.empty() ? 0 : drawn.back());
  random_.shuffle(drawn.data(), drawn.size());
  return drawn;
}

// Dijkstra's search, until it has reached `sinks` sinks. With lengths on vertices the first arc
// into a vertex is the best. Distances in one narrow bucket are taken in any order, which spares a
// heap.
void Router::grow(Tree& tree, int source, int sinks, Meter& meter) const {
  constexpr int kBuckets = 4096;
  double total = 0;
  for (size_t v = 0; v < lengths_.size(); v += 7) total += std::min(lengths_[v], 3.f);
  const float per_bucket = 12 * (lengths_.size() / 7 + 1) / total;
  int heads[kBuckets];
  std::fill_n(heads, kBuckets, -1);
  std::fill(tree.parents.begin(), tree.parents.end(), -1);
  // A bridge can be longer than the ring of buckets. It waits here until its bucket comes.
  using Due = std::pair<uint64_t, int>;
  std::priority_queue<Due, std::vector<Due>, std::greater<>> distant;
  int in_ring = 0;
  auto enqueue = [&](int v, uint64_t bucket) {
    tree.next[v] = std::exchange(heads[bucket % kBuckets], v);
    ++in_ring;
  };
  auto reach = [&](int v, int parent, float distance) {
    tree.parents[v] = parent;
    tree.distances[v] = distance;
    tree.order[tree.reached++] = v;
    if (sink_weights_[v] > 0) --sinks;
  };
  tree.reached = 0;
  reach(source, source, lengths_[source]);
  enqueue(source, 0);
  int64_t arcs = 0;
  for (uint64_t bucket = 0; sinks > 0 && tree.reached < graph_.size(); ++bucket) {
    if (!in_ring) bucket = distant.top().first;
    for (; !distant.empty() && distant.top().first == bucket; distant.pop())
      enqueue(distant.top().second, bucket);
    for (int v = std::exchange(heads[bucket % kBuckets], -1); v >= 0; v = tree.next[v]) {
      --in_ring;
      for (int u : graph_[v]) {
        if (tree.parents[u] >= 0) continue;
        reach(u, v, tree.distances[v] + lengths_[u]);
        const int64_t ahead = 1 + int64_t(lengths_[u] * per_bucket);
        if (ahead < kBuckets)
          enqueue(u, bucket + ahead);
        else
          distant.emplace(bucket + ahead, u);
      }
      arcs += graph_.degree(v);
    }
  }
  // The arrays of a few thousand vertices outgrow the fastest cache.
  const int64_t ticks_per_vertex = graph_.size() > 2000 ? 23 : 18;
  meter.spend(400 + ticks_per_vertex * tree.reached + arcs + graph_.size());
}

void Router::learn(int sources, const Learning& learning, int threads, Meter& meter) {
  const int n = graph_.size();
  const Ints drawn = draw(sources);
  threads = std::min(threads, sources);
  std::vector<std::vector<float>> loads(threads, std::vector<float>(n));
  std::vector<std::vector<float>> distances = loads;
  for_metered_tasks(threads, threads, random_, meter, [&](int task, Random&, Meter& share) {
    Tree tree(n);
    for (int i = task; i < sources && !share.expired(); i += threads) {
      grow(tree, drawn[i], n + 1, share);
      std::copy(weights_.begin(), weights_.end(), tree.flows.begin());
      for (int j = n; --j > 0;)
        tree.flows[tree.parents[tree.order[j]]] += tree.flows[tree.order[j]];
      for (int v = 0; v < n; ++v) {
        loads[task][v] += tree.flows[v];
        distances[task][v] += tree.distances[v];
      }
    }
  });
  if (limits_->expired()) return;
  double mean = 1e-30;
  double total = 0;
  std::vector<double> added(n);
  for (int v = 0; v < n; ++v) {
    for (int task = 1; task < threads; ++task) {
      loads[0][v] += loads[task][v];
      distances[0][v] += distances[task][v];
    }
    loads_[v] += learning.fading * ((added[v] = loads[0][v] / sources) - loads_[v]);
    mean += weights_[v] * distances[0][v];
  }
  for (int v = 0; v < n; ++v) {
    weights_[v] += learning.pull * (mean_weights_[v] - weights_[v]);
    const double excess = std::clamp(distances[0][v] / mean - 1, -1.0, 2.0);
    total += weights_[v] = std::max(weights_[v] * std::exp(-learning.rate * excess), 1e-4 / n);
  }
  // Weights and lengths chase each other and overshoot. Their mean, the later the heavier, does
  // not.
  const double share = 2.0 / (++rounds_ + 1);
  for (int v = 0; v < n; ++v)
    mean_weights_[v] += share * ((weights_[v] /= total) - mean_weights_[v]);
  raise_lengths(added, learning.step);
  damp_lengths(learning.damping);
  meter.spend(70 * int64_t{n});
}

void Router::choose_terminals(int sources, int sinks) {
  weights_ = mean_weights_;
  sources_ = draw(sources);
  std::fill(sink_weights_.begin(), sink_weights_.end(), 0);
  sinks_ = 0;
  sink_total_ = sinks;
  next_ = routed_ = 0;
  for (int v : draw(sinks)) sinks_ += !sink_weights_[v]++;
  walks_.assign(sources, Walk(limits_));
  std::fill(loads_.begin(), loads_.end(), 0);
}

// Keeps only the branches that lead to a sink.
void Router::write_walk(Tree& tree, Walk& walk) const {
  // The children that lead to a sink, as linked lists.
  Ints& sibling = tree.next;
  Ints first_child(graph_.size(), -1);
  for (int i = tree.reached; --i > 0;) {
    const int v = tree.order[i];
    if (sink_weights_[v] || first_child[v] >= 0)
      sibling[v] = std::exchange(first_child[tree.parents[v]], v);
  }
  std::vector<uint8_t> steps;
  for (int v = tree.order[0];;) {
    if (const int child = first_child[v]; child >= 0) {
      first_child[v] = sibling[child];
      uint32_t step = std::find(graph_[v].begin(), graph_[v].end(), child) - graph_[v].begin() + 1;
      for (; step >= 128; step >>= 7) steps.push_back(step | 128);
      steps.push_back(step);
      v = child;
    } else {
      steps.push_back(0);
      if (v == tree.order[0]) break;
      v = tree.parents[v];
    }
  }
  walk = Walk(steps.begin(), steps.end(), limits_);
}

void Router::add_load(int source, const Walk& walk, double sign) {
  const double unit = sign / sources_.size() / sink_total_;
  std::vector<std::pair<int, int>> trail = {{source, 0}};
  int delivered = sink_weights_[source];
  for (size_t i = 0; i < walk.size(); ++i) {
    const auto [v, before] = trail.back();
    uint32_t step = walk[i] & 127;
    for (int shift = 7; walk[i] >= 128; shift += 7) step |= (walk[++i] & 127) << shift;
    if (step) {
      trail.emplace_back(graph_[v][step - 1], delivered);
      delivered += sink_weights_[trail.back().first];
    } else {
      loads_[v] += unit * (delivered - before);
      trail.pop_back();
    }
  }
}

void Router::route(int count, double step, int threads, Meter& meter) {
  if (sources_.empty()) throw std::logic_error("no terminals are chosen");
  const int total = sources_.size();
  // The sources of one batch see the same lengths, so it is a small part of all.
  const int batch = std::min(total, threads * std::max(1, total / (128 * threads)));
  std::vector<Tree> trees(threads, Tree(graph_.size()));
  std::vector<double> added;
  for (; count > 0 && !meter.expired(); count -= batch) {
    const int first = next_;
    const int size = std::min({batch, count, total - first});
    for (int i = first; i < first + size; ++i) add_load(sources_[i], walks_[i], -1);
    added = loads_;
    for_metered_tasks(threads, threads, random_, meter, [&](int task, Random&, Meter& share) {
      for (int i = first + task; i < first + size; i += threads) {
        grow(trees[task], sources_[i], sinks_, share);
        write_walk(trees[task], walks_[i]);
      }
    });
    for (int i = first; i < first + size; ++i) {
      add_load(sources_[i], walks_[i], 1);
      meter.spend(13 * walks_[i].size());
    }
    routed_ = std::min(total, routed_ + size);
    for (size_t v = 0; v < added.size(); ++v) added[v] = loads_[v] - added[v];
    raise_lengths(added, step * routed_ / total);
    damp_lengths(double(routed_) / total);
    meter.spend(7 * graph_.size());
    next_ = (first + size) % total;
    count += batch - size;
  }
}

double Router::estimate() const {
  std::vector<double> loads = loads_;
  std::sort(loads.begin(), loads.end(), std::greater());
  double missing = 2.0 / 3;
  for (size_t i = 0; i < loads.size(); missing -= loads[i++]) {
    if (loads[i] >= missing) return i + missing / loads[i];
  }
  return 0;
}

std::vector<uint8_t> Router::steps() const {
  std::vector<uint8_t> all;
  for (const Walk& walk : walks_) all.insert(all.end(), walk.begin(), walk.end());
  return all;
}

}  // namespace td
