#include "upper/greedy.hpp"

#include <algorithm>
#include <map>

namespace td {
namespace {

class Eliminator {
 public:
  Eliminator(const Graph& graph, Meter& meter)
      : graph_(graph),
        meter_(meter),
        links_(graph.targets),
        vertices_(graph.size()),
        boundaries_(graph.size()) {
    for (int v = 0; v < graph.size(); ++v) vertices_[v].link_count = graph.degree(v);
  }

  // The height of v's subtree, and the size of its neighbourhood, if v were eliminated now.
  std::pair<int, int> preview(int v) {
    vertices_[v].seen = ++stamp_;
    fresh_.clear();
    const std::span<int> links = tidy_links(v);
    int height = 0;
    touches_giant_ = false;
    for (int u : links) {
      height = std::max(height, vertices_[u].height);
      touches_giant_ |= u == giant_;
    }
    vertices_[v].seen = ++stamp_;
    for (int u : links) {
      if (!eliminated(u)) {
        note(u);
      } else if (u != giant_) {
        for (int w : boundaries_[u]) note(w);
        meter_.spend(4 * boundaries_[u].size());
      }
    }
    fresh_size_ = graph_.weights.empty() ? fresh_.size() : graph_.weight_of(fresh_);
    const int own = graph_.weight(v);
    return {height + own, fresh_size_ + (touches_giant_ ? giant_size_ - own : 0)};
  }

  // Must follow preview(v).
  void eliminate(int v, int height) {
    if (touches_giant_) {
      boundaries_[v] = std::move(boundaries_[giant_]);
      giant_ = v;
      giant_size_ += fresh_size_ - graph_.weight(v);
      for (int u : fresh_) vertices_[u].near_giant = true;
    }
    boundaries_[v].insert(boundaries_[v].end(), fresh_.begin(), fresh_.end());
    for (int u : links_of(v)) {
      if (!eliminated(u)) continue;
      vertices_[u].top = v;
      boundaries_[u] = Ints();
    }
    vertices_[v].top = v;
    vertices_[v].height = height;
    if (!touches_giant_ && fresh_size_ > 2 * giant_size_ + 16) crown(v);
  }

 private:
  struct Vertex {
    int top = -1;  // union-find over the eliminated vertices
    int height = 0;
    int link_count = 0;
    bool near_giant = false;
    int64_t seen = 0;
  };

  bool eliminated(int v) const { return vertices_[v].top >= 0; }
  std::span<int> links_of(int v) {
    return {links_.data() + graph_.offsets[v], static_cast<size_t>(vertices_[v].link_count)};
  }

  // Replaces eliminated neighbours by their components, each once.
  std::span<int> tidy_links(int v) {
    const std::span<int> links = links_of(v);
    int kept = 0;
    for (int u : links) {
      while (eliminated(u) && vertices_[u].top != u) {
        u = vertices_[u].top = vertices_[vertices_[u].top].top;
      }
      if (vertices_[u].seen != stamp_) {
        vertices_[u].seen = stamp_;
        links[kept++] = u;
      }
    }
    meter_.spend(150 + 12 * links.size());
    vertices_[v].link_count = kept;
    return links.first(kept);
  }

  void note(int u) {
    Vertex& vertex = vertices_[u];
    if (vertex.seen == stamp_ || eliminated(u) || (touches_giant_ && vertex.near_giant)) return;
    vertex.seen = stamp_;
    fresh_.push_back(u);
  }

  // The component with by far the largest neighbourhood keeps it marked and is never scanned.
  void crown(int v) {
    if (giant_ >= 0) {
      std::erase_if(boundaries_[giant_], [&](int u) { return eliminated(u); });
      for (int u : boundaries_[giant_]) vertices_[u].near_giant = false;
    }
    giant_ = v;
    giant_size_ = fresh_size_;
    for (int u : boundaries_[v]) vertices_[u].near_giant = true;
  }

  const Graph& graph_;
  Meter& meter_;
  Ints links_, fresh_;
  Vector<Vertex> vertices_;
  Vector<Ints> boundaries_;
  int64_t stamp_ = 0;
  int giant_ = -1;
  int giant_size_ = 0;
  int fresh_size_ = 0;
  bool touches_giant_ = false;
};

}  // namespace

Ints greedy_order(const Graph& graph, double height_weight, double noise, Random& random,
                  Meter& meter) {
  // Scores are rounded to quarters and only ever rise, so a bucket queue is read once through.
  const int n = graph.size();
  std::map<size_t, Ints> buckets;
  Vector<float> jitter(n);
  auto score = [&](int v, int height, int degree) -> size_t {
    return 4 * (degree + height_weight * height + jitter[v]);
  };
  for (int v = 0; v < n; ++v) {
    jitter[v] = noise * random.unit();
    buckets[score(v, graph.weight(v), graph.weight_of(graph[v]))].push_back(v);
  }

  Eliminator eliminator(graph, meter);
  Ints order;
  order.reserve(n);
  bool hurry = false;
  int rest = graph.total_weight();
  while (!buckets.empty()) {
    const size_t key = buckets.begin()->first;
    Ints bucket = std::move(buckets.extract(key).mapped());
    if (!hurry) std::sort(bucket.begin(), bucket.end());  // for the cache
    for (int v : bucket) {
      if (!(hurry = hurry || meter.exhausted())) {
        const auto [height, degree] = eliminator.preview(v);
        // The slack keeps a large neighbourhood from being scored again after every elimination.
        const double slack = degree > 64 ? 0.08 * height_weight * height : 0;
        if (const size_t now = score(v, height, degree); now > key + slack) {
          buckets[now].push_back(v);
          continue;
        }
        eliminator.eliminate(v, height);
        // Once most of the rest is next to one component, it ends up on a path in any order.
        rest -= graph.weight(v);
        hurry = degree > 1000 && degree > 0.7 * rest;
      }
      order.push_back(v);
    }
  }
  return order;
}

}  // namespace td
