#include "upper/deep_multilevel.hpp"

#include "base/parallel.hpp"
#include "upper/band_cuts.hpp"
#include "upper/cell_annealing.hpp"
#include "upper/cell_prices.hpp"
#include "upper/multilevel.hpp"
#include "upper/pieces.hpp"

namespace td {
namespace {

// About how many times as many vertices a level has as the one above it.
constexpr double kGrowth = 2.4;
constexpr double kCutHeat = 0.5;
constexpr int kReworkSweeps = 6;
constexpr size_t kLateArcs = 1'500'000;

class DeepMultilevel {
 public:
  DeepMultilevel(const CoarseGraph& graph, const MultilevelOptions& options)
      : options_(options),
        size_(graph.size()),
        leaf_weight_(graph.total_weight() / size_ * options.leaf_size) {
    // Cuts only estimate the separators, so their maximum is smoothed more.
    model_.softness = 2 * options.softness;
  }

  // The vertices of all the separators, from the top down.
  Ints separators(const Graph& graph, const CoarseGraph& level, Random& random, Meter& meter) {
    CellTree tree = grow(level, /*is_whole=*/true, options_.team, random, meter);
    // The cuts so far are worth a few more passes, unless those would hold up a stop.
    if (meter.exhausted() && (tree.nodes.size() == 1 || graph.targets.size() > kLateArcs))
      return {};
    tree.rate(model_);
    make_separators(graph, level.weights, tree, options_.band, options_.team.threads, random,
                    meter);
    tree.fit(model_);
    model_.softness = options_.softness;
    anneal_separators(graph, level.weights, tree, model_,
                      {options_.polish, options_.polish_heat, options_.team, options_.polish_until},
                      random, meter);
    return tree.separators();
  }

 private:
  CellTree grow(const CoarseGraph& graph, bool is_whole, Team team, Random& random, Meter& meter) {
    Hierarchy hierarchy(graph, options_.cell_size, random, meter, team);
    CellTree tree(hierarchy.current().size());
    tree.nodes[0].weight = graph.total_weight();
    for (;; hierarchy.refine(tree.homes)) {
      const CoarseGraph& level = hierarchy.current();
      if (!meter.exhausted()) {
        tree.count_members();
        split_large_cells(level, tree, team, random, meter);
        if (is_whole) tree.fit(model_);
        const double smallness = std::min(6.0, std::pow(double(size_) / level.size(), 0.4));
        const int sweeps = is_whole ? options_.sweeps * smallness : kReworkSweeps;
        anneal_cuts(level, tree, model_, {sweeps, kCutHeat, team, options_.grow_until}, random,
                    meter);
        if (is_whole && options_.rework > 0) rework(level, tree, random, meter);
      }
      if (hierarchy.is_finest()) return tree;
    }
  }

  void split_large_cells(const CoarseGraph& level, CellTree& tree, Team team, Random& random,
                         Meter& meter) {
    std::vector<CellTree::Graft> grafts;
    for (int index = 0; index < std::ssize(tree.nodes); ++index) {
      const CellTree::Node& node = tree.nodes[index];
      if (node.is_cell() && is_large(node.members, node.weight)) grafts.push_back({index, {}});
    }
    if (grafts.empty()) return;
    list_members(tree, grafts);
    // Cells differ in size, so there are several tasks for each thread.
    const int tasks = team.lanes == 1 ? 1 : std::min<int>(grafts.size(), 8 * team.lanes);
    for_metered_tasks(tasks, team.threads, random, meter, [&](int task, Random& own, Meter& share) {
      Ints position(level.size(), -1);
      for (size_t i = task; i < grafts.size(); i += tasks) {
        grafts[i].tree = halved(induced_part(level, grafts[i].members, position),
                                tree.nodes[grafts[i].node].depth, own, share);
      }
    });
    tree.graft(grafts);
  }

  bool is_large(int members, double weight) const {
    return members > options_.cell_size && weight > leaf_weight_;
  }

  // Bisects a cell until no part is large.
  CellTree halved(const CoarseGraph& cell, int depth, Random& random, Meter& meter) const {
    const CutScore score{model_.exponent, 0.75};
    const Sides sides = bisect(cell, {score, 24, depth < 6 ? 4 : 2}, random, meter);
    CellTree tree(cell.size());
    tree.nodes = {{.right = 2, .end = 3}, {.parent = 0, .end = 2}, {.parent = 0, .end = 3}};
    std::vector<CellTree::Graft> halves = {{1, {}}, {2, {}}};
    for (int v = 0; v < cell.size(); ++v) {
      CellTree::Node& half = tree.nodes[tree.homes[v] = 1 + sides[v]];
      halves[sides[v]].members.push_back(v);
      ++half.members;
      half.weight += cell.weights[v];
      for (const auto [u, weight] : cell[v]) tree.nodes[0].cut += weight * (sides[u] > sides[v]);
    }
    std::erase_if(halves, [&](const CellTree::Graft& half) {
      const CellTree::Node& node = tree.nodes[half.node];
      return !is_large(node.members, node.weight) || node.members == cell.size() ||
             depth >= CellTree::kMaxDepth;
    });
    if (halves.empty()) return tree;
    Ints position(cell.size(), -1);
    for (CellTree::Graft& half : halves) {
      half.tree = halved(induced_part(cell, half.members, position), depth + 1, random, meter);
    }
    tree.graft(halves);
    return tree;
  }

  // Annealing moves cuts, but seldom finds others. So each subtree is grown afresh, on the last
  // level on which it is small, as often as its share in the height of the whole deserves.
  void rework(const CoarseGraph& level, CellTree& tree, Random& random, Meter& meter) {
    for (int depth = 0; depth < CellTree::kMaxDepth && meter.since_call() < options_.grow_until;
         ++depth) {
      CellPrices prices(tree.nodes, model_);
      prices.update();
      std::vector<CellTree::Graft> grafts;
      Ints owners;  // for each fresh tree, its graft
      bool is_last = true;
      for (int index = 0; index < std::ssize(tree.nodes); ++index) {
        const CellTree::Node& node = prices.nodes[index];
        if (node.depth != depth || node.is_cell()) continue;
        is_last = false;
        const bool will_be_large =
            level.size() == size_ || kGrowth * node.members > options_.rework_size;
        if (node.members > options_.rework_size || !will_be_large) continue;
        const double share = prices.of_cut(index) * std::sqrt(node.height / prices.nodes[0].height);
        const int tries = options_.rework * share + random.unit();
        owners.insert(owners.end(), tries, grafts.size());
        if (tries) grafts.push_back({index, {}});
      }
      if (is_last) return;
      if (grafts.empty()) continue;
      list_members(tree, grafts);
      std::vector<CoarseGraph> parts;
      Ints position(level.size(), -1);
      for (const CellTree::Graft& graft : grafts)
        parts.push_back(induced_part(level, graft.members, position));
      std::vector<CellTree> fresh(owners.size(), CellTree(0));
      for_metered_tasks(owners.size(), options_.team.threads, random, meter,
                        [&](int i, Random& own, Meter& share) {
                          fresh[i] = grow(parts[owners[i]], false,
                                          owners.size() == 1 ? options_.team : Team(), own, share);
                        });
      meter.spend(4 * level.size());
      if (meter.exhausted()) return;
      for (size_t i = 0; i < fresh.size(); ++i) {
        double& best = prices.nodes[grafts[owners[i]].node].height;
        if (fresh[i].rate(model_) < best) {
          best = fresh[i].nodes[0].height;
          grafts[owners[i]].tree = std::move(fresh[i]);
        }
      }
      std::erase_if(grafts, [](const CellTree::Graft& graft) { return graft.tree.homes.empty(); });
      tree.graft(grafts);
    }
  }

  static void list_members(const CellTree& tree, std::vector<CellTree::Graft>& grafts) {
    Ints graft_at(tree.nodes.size(), -1);
    for (size_t i = 0; i < grafts.size(); ++i) {
      std::fill(&graft_at[grafts[i].node], graft_at.data() + tree.nodes[grafts[i].node].end, i);
    }
    for (size_t v = 0; v < tree.homes.size(); ++v) {
      if (const int at = graft_at[tree.homes[v]]; at >= 0) grafts[at].members.push_back(v);
    }
  }

  const MultilevelOptions& options_;
  const int size_;
  const double leaf_weight_;
  HeightModel model_;
};

}  // namespace

Ints multilevel_order(const Graph& graph, const MultilevelOptions& options, Random& random,
                      Meter& meter) {
  auto separator_of = [&](Piece& piece, Random& random, Meter& meter) -> Ints {
    const int n = piece.graph.size();
    if (n < options.greedy_below) return {};
    MultilevelOptions own = options;
    if (2 * n < graph.size()) {
      own.team = {};
      own.rework *= double(n) / graph.size();
    }
    // What one contraction sequence leaves gets another, if it is still too large for greedy
    // elimination.
    own.leaf_size = std::min(options.leaf_size, n / 2);
    own.cell_size = std::min(options.cell_size, n / 2);
    const CoarseGraph level =
        with_edge_weights(piece.graph, vertex_weights(piece.graph, options.degree_weight));
    return DeepMultilevel(level, own).separators(piece.graph, level, random, meter);
  };
  return order_by_separators(graph, separator_of, options.team.threads, random, meter);
}

}  // namespace td
