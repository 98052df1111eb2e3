#include "upper/minimum_fill.hpp"

#include <cmath>
#include <stdexcept>

#include "base/parallel.hpp"

namespace td {
namespace {

// The variables with each score, the latest first.
class ScoreBuckets {
 public:
  void reset(int size) {
    links_.assign(size, {});
    heads_.clear();
    least_ = 0;
  }

  void insert(int v, int score) {
    if (score >= std::ssize(heads_)) heads_.resize(2 * score + 1, -1);
    links_[v] = {-1, heads_[score], score};
    if (heads_[score] >= 0) links_[heads_[score]].previous = v;
    heads_[score] = v;
    least_ = std::min(least_, score);
  }

  void remove(int v) {
    const auto [previous, next, score] = std::exchange(links_[v], {});
    if (score < 0) return;
    (previous < 0 ? heads_[score] : links_[previous].next) = next;
    if (next >= 0) links_[next].previous = previous;
  }

  // The best variable, or -1.
  int take() {
    while (least_ < std::ssize(heads_) && heads_[least_] < 0) ++least_;
    const int v = least_ < std::ssize(heads_) ? heads_[least_] : -1;
    if (v >= 0) remove(v);
    return v;
  }

 private:
  struct Link {
    int previous = -1;
    int next = -1;
    int score = -1;
  };
  Vector<Link> links_;
  Ints heads_;
  int least_ = 0;
};

// An eliminated variable becomes an element: the clique of its neighbours.
class QuotientGraph {
 public:
  QuotientGraph(const Graph& graph, IntSpan stages, FillScore score)
      : graph_(graph), stages_(stages), score_(score), position_(graph.size(), -1) {}

  void order(std::span<int> part, Random& random, Meter& meter) {
    const Ints postponed = build(part, random, meter);
    auto out = part.begin();
    for (due_ = 0; due_ < inner_ && !meter.exhausted();) {
      const int first = due_;
      while (due_ < inner_ && nodes_[due_].stage == nodes_[first].stage) ++due_;
      for (int v = due_; v-- > first;) {
        if (nodes_[v].weight) buckets_.insert(v, nodes_[v].score);
      }
      for (int pivot; !meter.exhausted() && (pivot = buckets_.take()) >= 0;) {
        eliminate(pivot, meter);
        for (int v = pivot; v >= 0; v = nodes_[v].next_twin) *out++ = std::exchange(names_[v], -1);
      }
    }
    out = std::copy_if(names_.begin(), names_.begin() + inner_, out, [](int v) { return v >= 0; });
    std::copy(postponed.begin(), postponed.end(), out);
  }

 private:
  struct Node {
    size_t first = 0;  // in `lists_`
    // A variable lists its elements first, and an element lists variables.
    int elements = 0;
    int count = 0;
    int weight = 0;  // of a variable, and 0 once it is gone
    int degree = 0;  // the weight around a variable, or in an element
    int height = 0;
    int score = 0;
    int stage = -1;  // -1 in the halo
    int stamp = 0;
    int outside = 0;  // the weight of an element outside the newest one; -1 once it is absorbed
    int next_twin = -1;
    int last_twin = 0;
    float noise = 0;
  };

  std::span<int> list_of(const Node& node) {
    return {lists_.data() + node.first, size_t(node.count)};
  }

  // A dense row would be scanned at almost every step. It is left out, and returned to go last.
  Ints build(IntSpan part, Random& random, Meter& meter) {
    const int dense = 100 + 10 * std::sqrt(part.size());
    Ints postponed;
    names_.clear();
    for (int v : part) {
      if (graph_.degree(v) > dense + part.size() / 100 && std::ssize(part) > dense) {
        postponed.push_back(v);
      } else {
        position_[v] = names_.size();
        names_.push_back(v);
      }
    }
    inner_ = names_.size();
    nodes_.assign(inner_, {});
    for (int i = 0; i < inner_; ++i) {
      for (int u : graph_[names_[i]]) {
        if (position_[u] < 0) {
          position_[u] = names_.size();
          names_.push_back(u);
          nodes_.emplace_back();
        }
        ++nodes_[position_[u]].count;
        if (position_[u] >= inner_) ++nodes_[i].count;
      }
    }
    size_t size = 0;
    left_ = 0;
    for (int i = 0; Node& node : nodes_) {
      if (i >= inner_ && node.count > dense) {
        node.count = 0;
        position_[names_[i]] = -1;
      }
      node.first = size;
      size += std::exchange(node.count, 0);
      left_ += node.weight = graph_.weight(names_[i]);
      node.last_twin = i++;
    }
    lists_.clear();
    lists_.reserve(size + size / 2 + 2 * nodes_.size());
    lists_.resize(size);
    elements_.clear();
    elements_start_ = size;
    buckets_.reset(inner_);
    for (int i = inner_; i-- > 0;) {
      Node& node = nodes_[i];
      for (int u : graph_[names_[i]]) {
        const int j = position_[u];
        if (j < 0) continue;
        lists_[node.first + node.count++] = j;
        node.degree += nodes_[j].weight;
        if (j >= inner_) lists_[nodes_[j].first + nodes_[j].count++] = i;
      }
      node.noise = 1 + score_.noise * random.unit();
      node.score = score_of(node, 0);
      node.stage = stages_.empty() ? 0 : stages_[names_[i]];
    }
    for (int v : names_) position_[v] = -1;
    stamp_ = 0;
    meter.spend(1000 + 10 * size);
    return postponed;
  }

  // `clique` of its neighbours are known to be adjacent.
  int score_of(const Node& node, int clique) const {
    const float degree = node.degree;
    float fill = std::max(0.f, degree * (degree - 1) - float(clique) * (clique - 1));
    if (node.weight > 1) fill *= std::pow(float(node.weight), float(-score_.twin_power));
    const float side = std::sqrt(fill);
    return 8 * node.noise *
           (side + score_.degree_share * (degree - side) +
            score_.height_weight * (node.height + node.weight));
  }

  void eliminate(int pivot, Meter& meter) {
    Node& element = nodes_[pivot];
    make_room_for_element();
    gather(pivot);
    elements_.push_back(pivot);
    const std::span<int> members = list_of(element);
    int64_t work = 0;
    for (int v : members) {
      for (int e : list_of(nodes_[v]).first(nodes_[v].elements)) {
        Node& other = nodes_[e];
        if (other.outside < 0) continue;
        if (std::exchange(other.stamp, stamp_) != stamp_) other.outside = other.degree;
        other.outside -= nodes_[v].weight;
      }
      work += 10 + nodes_[v].count;
    }
    hashes_.clear();
    for (int v : members) update(v, pivot);
    merge_twins();
    element.count = 0;
    for (int v : members) {
      Node& node = nodes_[v];
      if (!node.weight) continue;
      members[element.count++] = v;
      if (v >= inner_) continue;
      const int clique = element.degree - node.weight;
      node.degree = std::min(node.degree + clique, left_ - node.weight);
      node.height = std::max(node.height, element.height);
      node.score = score_of(node, clique);
      if (v < due_) buckets_.insert(v, node.score);
    }
    lists_.resize(element.first + element.count);
    meter.spend(50 + 4 * work);
  }

  // Around hubs, the lists of the absorbed elements would add up to many times the graph.
  void make_room_for_element() {
    if (lists_.size() + nodes_.size() <= lists_.capacity()) return;
    std::erase_if(elements_, [&](int e) { return nodes_[e].outside < 0; });
    size_t end = elements_start_;
    for (int e : elements_) {
      Node& element = nodes_[e];
      const std::span<int> list = list_of(element);
      if (element.first > end) std::copy(list.begin(), list.end(), lists_.begin() + end);
      element.first = end;
      end += element.count;
    }
    lists_.resize(end);
    // With little room gained, this would be done again too soon.
    const size_t wanted = end + (end - elements_start_) / 2 + 2 * nodes_.size();
    if (wanted > lists_.capacity()) lists_.reserve(wanted + wanted / 4);
  }

  // Makes the pivot an element, which absorbs those that it was in.
  void gather(int pivot) {
    Node& element = nodes_[pivot];
    const size_t first = lists_.size();
    left_ -= element.weight;
    element.height += std::exchange(element.weight, 0);
    element.degree = 0;
    ++stamp_;
    auto add = [&](int v) {
      if (!nodes_[v].weight || std::exchange(nodes_[v].stamp, stamp_) == stamp_) return;
      lists_.push_back(v);
      element.degree += nodes_[v].weight;
      if (v < due_) buckets_.remove(v);
    };
    for (int i = 0; i < element.count; ++i) {
      const int u = lists_[element.first + i];
      if (i >= element.elements) {
        add(u);
      } else if (std::exchange(nodes_[u].outside, -1) >= 0) {
        for (int j = 0; j < nodes_[u].count; ++j) add(lists_[nodes_[u].first + j]);
      }
    }
    element.first = first;
    element.count = lists_.size() - first;
  }

  // Drops what the new element covers from the list of v, and leaves in `degree` the rest.
  void update(int v, int pivot) {
    Node& node = nodes_[v];
    Node& element = nodes_[pivot];
    const std::span<int> list = list_of(node);
    int kept = 0;
    int beyond = 0;
    uint32_t hash = 0;
    for (int e : list.first(node.elements)) {
      int& outside = nodes_[e].outside;
      if (outside > 0) {
        list[kept++] = e;
        beyond += outside;
        hash += e;
      } else {
        outside = -1;
      }
    }
    const int elements = kept;
    for (int u : list.subspan(node.elements)) {
      if (nodes_[u].weight && nodes_[u].stamp != stamp_) {
        list[kept++] = u;
        beyond += nodes_[u].weight;
        hash += u;
      }
    }
    if (!kept && v < due_) {
      // It has no neighbour outside the element, and so follows the pivot without any fill.
      element.degree -= node.weight;
      left_ -= node.weight;
      element.height = std::max(element.height, node.height) + node.weight;
      return append(pivot, v);
    }
    // The pivot or one of its elements has left the list, so there is room.
    list[kept] = list[elements];
    list[elements] = pivot;
    node.elements = elements + 1;
    node.count = kept + 1;
    node.degree = std::min(node.degree, beyond);
    hashes_.push_back(uint64_t{hash + 7919u * node.stage} << 32 | v);
  }

  // Variables with the same lists are twins from now on. The hash only says which to compare.
  void merge_twins() {
    std::sort(hashes_.begin(), hashes_.end());
    for (size_t i = 0; i + 1 < hashes_.size(); ++i) {
      const int v = uint32_t(hashes_[i]);
      Node& node = nodes_[v];
      if (!node.weight || hashes_[i] >> 32 != hashes_[i + 1] >> 32) continue;
      ++stamp_;
      for (int u : list_of(node)) nodes_[u].stamp = stamp_;
      for (size_t j = i + 1; j < hashes_.size() && hashes_[i] >> 32 == hashes_[j] >> 32; ++j) {
        const int twin = uint32_t(hashes_[j]);
        const std::span<int> list = list_of(nodes_[twin]);
        auto is_shared = [&](int u) { return nodes_[u].stamp == stamp_; };
        if (!nodes_[twin].weight || nodes_[twin].count != node.count ||
            nodes_[twin].stage != node.stage || !std::all_of(list.begin(), list.end(), is_shared))
          continue;
        node.weight += nodes_[twin].weight;
        node.height = std::max(node.height, nodes_[twin].height);
        append(v, twin);
      }
    }
  }

  void append(int v, int twin) {
    nodes_[nodes_[v].last_twin].next_twin = twin;
    nodes_[v].last_twin = nodes_[twin].last_twin;
    nodes_[twin].weight = 0;
  }

  const Graph& graph_;
  const IntSpan stages_;
  const FillScore score_;
  Ints position_, names_, lists_;
  Ints elements_;  // in the order of their lists, which follow those of the variables
  size_t elements_start_ = 0;
  Vector<Node> nodes_;  // the part, and then its halo
  Vector<uint64_t> hashes_;
  ScoreBuckets buckets_;
  int due_ = 0;  // the variables of this stage and earlier ones
  int inner_ = 0;
  int left_ = 0;
  int stamp_ = 0;
};

}  // namespace

Ints minimum_fill_order(const Graph& graph, IntSpan members, IntSpan starts, IntSpan stages,
                        FillScore score, int threads, Random& random, Meter& meter) {
  require_in_range(members, 0, graph.size());
  require_in_range(starts, 0, members.size() + 1);
  if (!std::is_sorted(starts.begin(), starts.end())) throw std::invalid_argument("not in order");
  if (!stages.empty() && std::ssize(stages) != graph.size())
    throw std::invalid_argument("not a stage for each vertex");
  require_in_range(stages, 0, INT32_MAX);
  Ints order(members.begin(), members.end());
  const int parts = std::ssize(starts) - 1;
  const uint64_t seed = random.next();
  std::atomic<int> next = 0;
  for_metered_tasks(
      std::min(threads, parts), threads, random, meter, [&](int, Random&, Meter& share) {
        QuotientGraph quotient(graph, stages, score);
        for (int i; !share.exhausted() && (i = next++) < parts;) {
          Random own(seed + i);
          quotient.order({order.data() + starts[i], order.data() + starts[i + 1]}, own, share);
        }
      });
  return order;
}

}  // namespace td
