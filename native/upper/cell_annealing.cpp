#include "upper/cell_annealing.hpp"

#include <array>

#include "base/parallel.hpp"
#include "upper/cell_prices.hpp"

namespace td {
namespace {

constexpr int kTolerances = 256;
constexpr int kRanks = 5;
constexpr int kRound = 1 << (kRanks - 1);
constexpr int kLeastPerThread = 1000;

// One thread's part of a round. It reads and moves only the vertices from `first` to `last`.
struct Worker {
  const Ancestry& ancestry;
  Ints& homes;
  std::vector<uint8_t>& is_listed;
  CellPrices prices;
  int first = 0;
  int last = 0;
  // The vertices to try. Those of rank r lie at cuts with about 4^-r of the top price, and are
  // tried in every 2^r-th sweep.
  std::array<Ints, kRanks> lists;

  static int rank_of(float price) {
    const int halvings = 127 - int(std::bit_cast<uint32_t>(price) >> 23);
    return std::clamp(halvings / 2, 0, kRanks - 1);
  }
  bool owns(int v) const { return first <= v && v < last; }
  void list(int v, int cut) {
    if (!std::exchange(is_listed[v], true)) lists[rank_of(prices.of_cut(cut))].push_back(v);
  }
};

// A vertex at a cut goes over to the cell of a neighbour.
struct CutMove {
  const CoarseGraph& graph;

  // The dearest cut next to v, or -1.
  int cut_at(const Ancestry& ancestry, const Ints& homes, int v) const {
    unsigned cut = -1;
    for (const auto arc : graph[v]) {
      if (homes[arc.target] != homes[v])
        cut = std::min<unsigned>(cut, ancestry.fork_of(homes[v], homes[arc.target]));
    }
    return cut;
  }

  // Returns whether v is still worth trying.
  bool attempt(Worker& worker, int v, uint32_t dice, float tolerance) const {
    auto& [ancestry, homes, is_listed, prices, first, last, lists] = worker;
    const int from = homes[v];
    int others[17];
    int count = 0;
    for (const auto arc : graph[v]) {
      if (!worker.owns(arc.target)) return true;
      others[count] = homes[arc.target];
      count += count < 16 && homes[arc.target] != from ? 1 : 0;  // keeps it, without a branch
    }
    if (!count) return false;
    const int to = others[uint64_t{dice} * count >> 32];
    const int crossed = ancestry.fork_of(from, to);
    const float size = graph.weights[v];
    float change = prices.of_growing(to, size) + prices.of_growing(from, -size);
    float kept = 0;
    for (const auto [u, weight] : graph[v]) {
      const int cell = homes[u];
      if ((cell == from) | (cell == to)) [[likely]] {
        kept += cell == from ? weight : -weight;
      } else {
        change += weight * (prices.of_cut(ancestry.fork_of(to, cell)) -
                            prices.of_cut(ancestry.fork_of(from, cell)));
      }
    }
    if (change >= prices.of_cut(crossed) * (tolerance - kept)) return true;

    for (const auto [u, weight] : graph[v]) {
      const int cell = homes[u];
      if (cell != from) prices.nodes[ancestry.fork_of(from, cell)].cut -= weight;
      if (cell != to) prices.nodes[ancestry.fork_of(to, cell)].cut += weight;
      if (cell == from) worker.list(u, crossed);
    }
    prices.nodes[from].weight -= size;
    prices.nodes[to].weight += size;
    homes[v] = to;
    return true;
  }
};

// A vertex of a separator sinks to a neighbour, and lifts those that it would leave on another
// branch.
struct SeparatorMove {
  const Graph& graph;
  std::span<const float> weights;
  const CellTree::Nodes& nodes;

  int cut_at(const Ancestry&, const Ints& homes, int v) const {
    return nodes[homes[v]].is_cell() ? -1 : homes[v];
  }

  bool attempt(Worker& worker, int v, uint32_t dice, float tolerance) const {
    auto& [ancestry, homes, is_listed, prices, first, last, lists] = worker;
    const int from = homes[v];
    int below[17];
    int count = 0;
    for (int u : graph[v]) {
      if (!worker.owns(u)) return true;
      below[count] = homes[u];
      count += count < 16 && homes[u] > from ? 1 : 0;  // keeps it, without a branch
    }
    const int to = count      ? below[uint64_t{dice} * count >> 32]
                   : dice & 1 ? from + 1
                              : nodes[from].right;
    const float price = prices.of_cut(from);
    float allowed = price * graph.weight(v) * (1 + tolerance) - cost(worker, to, v, 1);
    for (int u : graph[v]) {
      const int home = homes[u];
      if (!ancestry.are_apart(home, to)) continue;
      allowed -=
          graph.weight(u) * prices.of_cut(ancestry.fork_of(home, to)) + cost(worker, home, u, -1);
      if (allowed < -price) return true;
    }
    if (allowed <= 0) return true;

    for (int u : graph[v]) {
      if (!ancestry.are_apart(homes[u], to)) continue;
      move(worker, u, ancestry.fork_of(homes[u], to));
      worker.list(u, homes[u]);
    }
    move(worker, v, to);
    return !prices.nodes[to].is_cell();
  }

  // Of putting a vertex into a node, or with the sign -1, of taking it out.
  float cost(const Worker& worker, int node, int v, float sign) const {
    const CellPrices& prices = worker.prices;
    return prices.nodes[node].is_cell() ? prices.of_growing(node, sign * weights[v])
                                        : prices.of_cut(node) * sign * graph.weight(v);
  }

  void move(Worker& worker, int v, int to) const {
    CellTree::Node& old = worker.prices.nodes[worker.homes[v]];
    CellTree::Node& now = worker.prices.nodes[to];
    if (old.is_cell()) {
      old.weight -= weights[v];
    } else {
      old.cut -= graph.weight(v);
    }
    if (now.is_cell()) {
      now.weight += weights[v];
    } else {
      now.cut += graph.weight(v);
    }
    worker.homes[v] = to;
  }
};

template <class Move>
void run_round(const Move& move, Worker& worker, int sweeps, double hot, double cold,
               Random& random, Meter& meter) {
  const int64_t between_updates = 2 * worker.prices.nodes.size() + 100;
  int64_t until_update = between_updates;
  std::array<float, kTolerances> tolerances;
  for (float& tolerance : tolerances) tolerance = -std::log(float(1 - random.unit()));
  for (int sweep = 1; sweep <= sweeps && !meter.exhausted(); ++sweep) {
    const float temperature = hot + (cold - hot) * sweep / sweeps;
    for (int rank = 0; rank < kRanks && (sweep % (1 << rank) == 0 || sweep == sweeps); ++rank) {
      Ints& list = worker.lists[rank];
      const size_t size = list.size();
      size_t kept = 0;
      for (size_t i = 0; i < size; ++i) {
        const int v = list[i];
        const uint64_t dice = random.next();
        const bool stays =
            move.attempt(worker, v, dice >> 32, temperature * tolerances[dice % kTolerances]);
        list[kept] = v;
        kept += worker.is_listed[v] = stays;
        meter.spend(68 + 4 * move.graph[v].size());
        if (--until_update) continue;
        worker.prices.update();
        until_update = between_updates;
        if (meter.expired()) return;
      }
      list.erase(list.begin() + kept, list.begin() + size);
    }
  }
}

// In each round the lanes take ranges of the vertices, and afterwards add up their changes.
template <class Move>
void anneal(const Move& move, CellTree& tree, const HeightModel& model, Cooling cooling,
            Random& random, Meter& meter) {
  const int n = tree.homes.size();
  if (tree.nodes.size() == 1) return;
  const Ancestry ancestry(tree.nodes);
  std::vector<uint8_t> is_listed(n, true);
  int listed = n;
  for (int done = 0; done < cooling.sweeps && !meter.exhausted(); done += kRound) {
    const int lanes = std::clamp(listed / kLeastPerThread, 1, cooling.team.lanes);
    // The seams move, since the vertices on them are left out.
    const double shift = random.between(-0.04, 0.04);
    auto start = [&](int i) { return i == 0 ? 0 : i == lanes ? n : int(n * (i + shift) / lanes); };
    std::vector<Worker> workers;
    for (int i = 0; i < lanes; ++i) {
      workers.push_back({ancestry,
                         tree.homes,
                         is_listed,
                         CellPrices(tree.nodes, model),
                         start(i),
                         start(i + 1),
                         {}});
    }
    for_tasks(lanes, cooling.team.threads, [&](int i) {
      Worker& worker = workers[i];
      worker.prices.update();
      for (int v = worker.first; v < worker.last; ++v) {
        if (!is_listed[v]) continue;
        is_listed[v] = false;
        if (const int cut = move.cut_at(ancestry, tree.homes, v); cut >= 0) worker.list(v, cut);
      }
    });
    meter.spend(3000 + (n + 20 * int64_t{listed}) / lanes + 40 * tree.nodes.size());
    listed = 0;
    for (const Worker& worker : workers) {
      for (const Ints& list : worker.lists) listed += list.size();
    }
    if (meter.since_call() > cooling.until) cooling.sweeps = std::min(cooling.sweeps, done + 2);
    const int sweeps = std::min(kRound, cooling.sweeps - done);
    auto heat = [&](int sweep) {
      return sweep == cooling.sweeps ? 0 : cooling.heat * (1 - 0.7 * sweep / cooling.sweeps);
    };
    for_metered_tasks(
        lanes, cooling.team.threads, random, meter, [&](int i, Random& own, Meter& share) {
          run_round(move, workers[i], sweeps, heat(done), heat(done + sweeps), own, share);
        });
    for (size_t index = 0; index < tree.nodes.size(); ++index) {
      const CellTree::Node before = tree.nodes[index];
      for (const Worker& worker : workers) {
        tree.nodes[index].cut += worker.prices.nodes[index].cut - before.cut;
        tree.nodes[index].weight += worker.prices.nodes[index].weight - before.weight;
      }
    }
  }
}

}  // namespace

void anneal_cuts(const CoarseGraph& level, CellTree& tree, const HeightModel& model,
                 Cooling cooling, Random& random, Meter& meter) {
  double total = 0;
  for (const auto arc : level.arcs) total += arc.weight;
  cooling.heat *= total / std::max<size_t>(1, level.arcs.size());
  anneal(CutMove{level}, tree, model, cooling, random, meter);
  tree.count_members();
}

void anneal_separators(const Graph& graph, std::span<const float> weights, CellTree& tree,
                       const HeightModel& model, Cooling cooling, Random& random, Meter& meter) {
  anneal(SeparatorMove{graph, weights, tree.nodes}, tree, model, cooling, random, meter);
}

}  // namespace td
