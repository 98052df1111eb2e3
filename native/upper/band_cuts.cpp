#include "upper/band_cuts.hpp"

#include "base/parallel.hpp"
#include "upper/cell_prices.hpp"
#include "upper/flow_cut.hpp"

namespace td {
namespace {

// A wider band would let the least cut drift far from the balance that the cell tree chose.
constexpr double kBandShare = 0.12;

// Works from the top down. Nodes of one depth share no vertex and no edge, so each may have a
// thread.
class BandCutter {
 public:
  BandCutter(const Graph& graph, CellTree& tree)
      : graph_(graph),
        nodes_(tree.nodes),
        homes_(tree.homes),
        ancestry_(tree.nodes),
        borders_(nodes_.size()),
        position_(graph.size(), -1) {
    for (int v = 0; v < graph.size(); ++v) {
      bool is_lower_end = false;
      for (int u : graph[v]) is_lower_end |= homes_[u] > homes_[v];
      if (is_lower_end) note_border(v, 0);
    }
  }

  // A cut further up may have moved a vertex to another thread's node, so this comes before
  // threads.
  void drop_stale_border(int node) {
    std::erase_if(borders_[node], [&](int v) {
      return homes_[v] <= node || !ancestry_.is_within(homes_[v], node);
    });
  }

  void cut(int node, int width, Meter& meter) {
    const int right = nodes_[node].right;
    auto side_of = [&](int v) { return homes_[v] >= right; };
    auto is_below = [&](int v) { return homes_[v] > node; };
    Ints band;
    int room[2] = {int(kBandShare * nodes_[node + 1].members),
                   int(kBandShare * nodes_[right].members)};
    auto add = [&](int v) {
      position_[v] = band.size();
      band.push_back(v);
      --room[side_of(v)];
    };
    for (int v : std::exchange(borders_[node], {})) {
      for (int u : graph_[v]) {
        if (!is_below(u) || side_of(u) == side_of(v)) continue;
        if (position_[v] < 0) add(v);
        if (position_[u] < 0) add(u);
      }
    }
    const size_t border = band.size();
    for (size_t layer = 1, head = 0; layer < size_t(width) && !meter.exhausted(); ++layer) {
      for (const size_t end = band.size(); head < end; ++head) {
        for (int u : graph_[band[head]]) {
          if (is_below(u) && position_[u] < 0 && room[side_of(u)] > 0) add(u);
        }
      }
    }

    // Two more vertices stand for the rest of each side.
    const int size = band.size();
    Graph network;
    Ints outermost[2];
    for (int i = 0; i < size; ++i) {
      bool is_outermost = false;
      for (int u : graph_[band[i]]) {
        if (is_below(u)) {
          if (position_[u] < 0) {
            is_outermost = true;
          } else {
            network.targets.push_back(position_[u]);
          }
        }
      }
      if (is_outermost) {
        network.targets.push_back(size + side_of(band[i]));
        outermost[side_of(band[i])].push_back(i);
      }
      network.offsets.push_back(network.targets.size());
    }
    for (const Ints& row : outermost) {
      network.targets.insert(network.targets.end(), row.begin(), row.end());
      network.offsets.push_back(network.targets.size());
    }
    for (int v : band) position_[v] = -1;
    meter.spend(1000 + 25 * network.targets.size());

    const int higher = nodes_[right].height > nodes_[node + 1].height;
    std::vector<uint8_t> sides;
    if (!outermost[0].empty() && !outermost[1].empty())
      sides = least_cut(network, {{size}, {size + 1}}, higher, meter);
    if (sides.empty()) {
      // One side is all border, or the work has run out. The smaller border is a separator too.
      band.resize(border);
      const bool smaller = 2 * size_t(std::count_if(band.begin(), band.end(), side_of)) < border;
      for (int v : band) homes_[v] = side_of(v) == smaller ? node : homes_[v];
      return;
    }
    // A vertex that changes sides joins the cell of a neighbour there.
    Ints settled, moved;
    for (int i = 0; i < size; ++i) {
      if (sides[i] == kInCut) homes_[band[i]] = node;
      if (sides[i] == side_of(band[i])) settled.push_back(i);
    }
    for (size_t head = 0; head < settled.size(); ++head) {
      for (int i : network[settled[head]]) {
        if (i >= size || sides[i] == kInCut || sides[i] == side_of(band[i])) continue;
        homes_[band[i]] = homes_[band[settled[head]]];
        settled.push_back(i);
        moved.push_back(band[i]);
      }
    }
    // What is left is cut off from both sides, and may lie in any one cell.
    for (int i = 0; i < size; ++i) {
      if (sides[i] != kInCut && sides[i] != side_of(band[i]))
        homes_[band[i]] = sides[i] ? nodes_[node].end - 1 : right - 1;
    }
    for (int v : moved) note_border(v, node + 1);
  }

 private:
  void note_border(int v, int highest) {
    for (int u : graph_[v]) {
      if (homes_[u] == homes_[v] || !ancestry_.are_apart(homes_[u], homes_[v])) continue;
      const int fork = ancestry_.fork_of(homes_[u], homes_[v]);
      if (fork >= highest && (borders_[fork].empty() || borders_[fork].back() != v))
        borders_[fork].push_back(v);
    }
  }

  const Graph& graph_;
  const CellTree::Nodes& nodes_;
  Ints& homes_;
  const Ancestry ancestry_;
  std::vector<Ints> borders_;  // for each node, at least one end of every edge of its cut
  Ints position_;
};

}  // namespace

void make_separators(const Graph& graph, std::span<const float> weights, CellTree& tree, int width,
                     int threads, Random& random, Meter& meter) {
  std::vector<Ints> by_depth(CellTree::kMaxDepth);
  for (size_t index = 0; index < tree.nodes.size(); ++index) {
    if (!tree.nodes[index].is_cell()) by_depth[tree.nodes[index].depth].push_back(index);
  }
  BandCutter cutter(graph, tree);
  meter.spend(6 * graph.targets.size());
  for (const Ints& nodes : by_depth) {
    for (int node : nodes) cutter.drop_stale_border(node);
    for_metered_tasks(nodes.size(), graph.size() < 10'000 ? 1 : threads, random, meter,
                      [&](int i, Random&, Meter& share) {
                        const int depth = tree.nodes[nodes[i]].depth;
                        cutter.cut(nodes[i], std::max(2, width - depth), share);
                      });
  }
  for (CellTree::Node& node : tree.nodes) node.cut = node.weight = 0;
  for (int v = 0; v < graph.size(); ++v) {
    CellTree::Node& node = tree.nodes[tree.homes[v]];
    if (node.is_cell()) {
      node.weight += weights[v];
    } else {
      node.cut += graph.weight(v);
    }
  }
}

}  // namespace td
