#include "upper/flow_cut.hpp"

#include <numeric>

namespace td {
namespace {

// Each vertex has unit capacity. A search first enters a vertex and then passes it; the vertices
// that are entered but not passed are a minimum cut.
class Cutter {
 public:
  Cutter(const Graph& graph, std::span<const float> weights, const Ints (&terminals)[2],
         Meter& meter)
      : graph_(graph), weights_(weights), meter_(meter), vertices_(graph.size()) {
    for (int s : {0, 1}) {
      for (int v : terminals[s]) add_terminal(s, v);
    }
  }

  // Makes the flow maximum, after side s has gained terminals. Returns whether it has grown.
  bool maximise(int s) {
    const int before = flow_;
    while (true) {
      search(s);
      if (hits_.empty() || meter_.exhausted()) break;
      augment(s);
      forget(s);
    }
    return flow_ > before;
  }

  // The same, and brings the other side up to date.
  void saturate(int s, bool first) {
    if (maximise(s) || first) {
      forget(1 - s);
      search(1 - s);
    }
  }

  const Ints& reached(int s) const { return sides_[s].passed; }
  int flow() const { return flow_; }
  double weight(int s) const { return sides_[s].terminal_weight + sides_[s].passed_weight; }

  const Ints& cut(int s) {
    std::erase_if(sides_[s].entered, [&](int v) {
      if (!(vertices_[v].marks & (kPassed | kTerminal) << s)) return false;
      vertices_[v].marks &= ~(kEntered << s);
      return true;
    });
    return sides_[s].entered;
  }

  // Side s absorbs what it reaches, and some of its cut. False if every choice touches the other.
  bool pierce(int s, IntSpan positions) {
    Side& side = sides_[s];
    candidates_.clear();
    for (int v : cut(s)) {
      if (vertices_[v].marks & kBeside << (1 - s)) continue;
      const bool raises_flow = vertices_[v].marks & (kEntered | kPassed) << (1 - s);
      candidates_.push_back({raises_flow, s ? -positions[v] : positions[v], v});
    }
    meter_.spend(30 + 10 * side.entered.size());
    if (candidates_.empty()) return false;
    for (int v : side.passed) add_terminal(s, v);
    side.passed.clear();
    side.passed_weight = 0;
    side.head = 0;
    side.border_head = side.border.size();
    // A large cut is pierced in bulk, or the front would take quadratic time.
    const auto last = candidates_.begin() + 1 + candidates_.size() / 40;
    std::partial_sort(candidates_.begin(), last, candidates_.end());
    for (auto candidate = candidates_.begin(); candidate != last; ++candidate) {
      add_terminal(s, std::get<2>(*candidate));
    }
    return true;
  }

 private:
  // Each mark is shifted by the side.
  static constexpr int kEntered = 1;
  static constexpr int kPassed = 4;
  static constexpr int kTerminal = 16;
  static constexpr int kBeside = 64;
  static constexpr int kUsed = 256;

  struct Vertex {
    int link[2] = {-1, -1};  // the next vertex on its flow path, towards each side
    int marks = 0;
    // How the last search passed it.
    int from = -1;
    int through = -1;
  };
  struct Side {
    Ints border, entered, passed;
    size_t border_head = 0;
    size_t head = 0;
    double terminal_weight = 0;
    double passed_weight = 0;
  };

  void add_terminal(int s, int v) {
    vertices_[v].marks |= kTerminal << s;
    sides_[s].terminal_weight += weights_[v];
    sides_[s].border.push_back(v);
    for (int u : graph_[v]) vertices_[u].marks |= kBeside << s;
    meter_.spend(13 + 2 * graph_.degree(v));
  }

  void forget(int s) {
    Side& side = sides_[s];
    for (const Ints* list : {&side.entered, &side.passed}) {
      for (int v : *list) vertices_[v].marks &= ~((kEntered | kPassed) << s | kUsed);
    }
    std::erase_if(side.border, [&](int v) {
      return std::all_of(graph_[v].begin(), graph_[v].end(),
                         [&](int u) { return vertices_[u].marks & kTerminal << s; });
    });
    side.entered.clear();
    side.passed.clear();
    side.border_head = side.head = 0;
    side.passed_weight = 0;
  }

  // Goes on with the breadth-first search of side s, and notes where it hits the other side.
  void search(int s) {
    Side& side = sides_[s];
    hits_.clear();
    auto enter = [&](int u, int from) {
      Vertex& vertex = vertices_[u];
      if (vertex.marks & (kEntered | kTerminal) << s) return;
      if (vertex.marks & kTerminal << (1 - s)) return hits_.push_back({from, u});
      vertex.marks |= kEntered << s;
      side.entered.push_back(u);
      const int next = vertex.link[s] < 0 ? u : vertex.link[s];
      if (vertices_[next].marks & (kPassed << s | kTerminal | kTerminal << 1)) return;
      vertices_[next].marks |= kPassed << s;
      vertices_[next].from = from;
      vertices_[next].through = u;
      side.passed.push_back(next);
      side.passed_weight += weights_[next];
    };
    auto expand = [&](int v) {
      for (int u : graph_[v]) enter(u, v);
      meter_.spend(22 + 2 * graph_.degree(v));
    };
    while (side.border_head < side.border.size()) expand(side.border[side.border_head++]);
    while (side.head < side.passed.size()) {
      const int v = side.passed[side.head++];
      enter(v, v);  // back against the flow through v
      expand(v);
    }
  }

  // Sends flow along as many disjoint branches of the search tree as reach the other side.
  void augment(int s) {
    auto is_own = [&](int v) { return vertices_[v].marks & kTerminal << s; };
    for (auto [last, end] : hits_) {
      int v = last;
      for (; !is_own(v) && !(vertices_[v].marks & kUsed); v = vertices_[v].from) {
        vertices_[v].marks |= kUsed;
      }
      if (!is_own(v)) continue;
      ++flow_;
      for (v = last;; v = vertices_[v].from) {
        vertices_[end].link[s] = v == end ? -1 : v;
        vertices_[v].link[1 - s] = v == end ? -1 : end;
        if (is_own(v)) break;
        end = vertices_[v].through;
      }
    }
  }

  const Graph& graph_;
  std::span<const float> weights_;
  Meter& meter_;
  Vector<Vertex> vertices_;
  Side sides_[2];
  int flow_ = 0;
  Vector<std::pair<int, int>> hits_;
  Vector<std::tuple<bool, int, int>> candidates_;
};

}  // namespace

Ints flow_cut(const Graph& graph, std::span<const float> weights, const Ints (&terminals)[2],
              IntSpan positions, CutScore score, Meter& meter) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  Cutter cutter(graph, weights, terminals, meter);
  const int lightest =
      graph.weights.empty() ? 1 : *std::min_element(graph.weights.begin(), graph.weights.end());
  Ints best;
  double best_score = INFINITY;
  cutter.saturate(0, true);
  while (!meter.exhausted()) {
    double rest = total;
    for (int s : {0, 1}) {
      const Ints& cut = cutter.cut(s);
      rest = total;
      for (int v : cut) rest -= weights[v];
      const double now =
          score(graph.weight_of(cut), std::max(cutter.weight(s), rest - cutter.weight(s)) / total);
      if (now < best_score) {
        best = cut;
        best_score = now;
      }
    }
    const int s = cutter.weight(1) < cutter.weight(0);
    if (score(cutter.cut(s).size() * lightest, rest / total / 2) >= best_score) break;
    if (!cutter.pierce(s, positions)) break;
    cutter.saturate(s, false);
  }
  return best;
}

std::vector<uint8_t> least_cut(const Graph& graph, const Ints (&terminals)[2], int near,
                               Meter& meter) {
  const std::vector<float> weights(graph.size());
  Cutter cutter(graph, weights, terminals, meter);
  cutter.maximise(near);
  if (meter.exhausted()) return {};
  std::vector<uint8_t> sides(graph.size(), 1 - near);
  for (int v : terminals[near]) sides[v] = near;
  for (int v : cutter.reached(near)) sides[v] = near;
  for (int v : cutter.cut(near)) sides[v] = kInCut;
  return sides;
}

int disjoint_paths(const Graph& graph, int first, int second, Meter& meter) {
  require_in_range(Ints{first, second}, 0, graph.size());
  const std::vector<float> weights(graph.size());
  Cutter cutter(graph, weights, {{first}, {second}}, meter);
  cutter.saturate(0, true);
  meter.spend(2000 + 5 * graph.size());
  // Counting the flow, and not the cut, means that the answer is never more than what exists.
  return meter.exhausted() ? 0 : cutter.flow();
}

}  // namespace td
