#include "upper/cell_tree.hpp"

namespace td {

void CellTree::count_members() {
  for (Node& node : nodes) node.members = 0;
  for (int home : homes) ++nodes[home].members;
  for (int node = nodes.size(); --node > 0;)
    nodes[nodes[node].parent].members += nodes[node].members;
}

// Cuts and weights are running sums, which rounding can take below zero as a node empties. Their
// roots and logarithms are taken, so each is read as no less than it can be.
double CellTree::rate(Nodes& nodes, const HeightModel& model) {
  constexpr double kLeastWeight = 1e-6;
  for (int index = nodes.size(); index-- > 0;) {
    Node& node = nodes[index];
    if (node.is_cell()) {
      node.height = model.of_cell(std::max(node.weight, kLeastWeight));
      continue;
    }
    const Node& left = nodes[index + 1];
    const Node& right = nodes[node.right];
    node.weight = std::max(left.weight + right.weight, kLeastWeight);
    // A hyperbola is a maximum with a rounded corner.
    const double gap = left.height - right.height;
    const double sum = left.height + right.height;
    const double corner = model.softness * sum;
    const double cut = std::max(node.cut, 0.0);
    node.height = cut + (sum + std::sqrt(gap * gap + corner * corner) - corner / 2) / 2;
  }
  return nodes[0].height;
}

double CellTree::left_share(const Nodes& nodes, const HeightModel& model, int node) {
  const Node& left = nodes[node + 1];
  const Node& right = nodes[nodes[node].right];
  const double gap = left.height - right.height;
  const double corner = model.softness * (left.height + right.height);
  return 0.5 + 0.5 * gap / std::sqrt(gap * gap + corner * corner + 1e-18);
}

void CellTree::fit(HeightModel& model) {
  rate(model);
  double count = 0;
  double x = 0;
  double y = 0;
  double xx = 0;
  double xy = 0;
  double cuts = 0;
  for (const Node& node : nodes) {
    if (node.is_cell() || node.cut <= 1e-3) continue;
    const double size = std::log(node.weight);
    const double cut = std::log(node.cut);
    ++count;
    x += size;
    y += cut;
    xx += size * size;
    xy += size * cut;
    cuts += node.cut;
  }
  if (!count) return;
  constexpr double kPrior = 4;  // a few cuts say little
  const double slope = (xy - x * y / count + kPrior * 0.55) / (xx - x * x / count + kPrior);
  model.exponent = std::clamp(slope, 0.35, 1.0);
  double powers = 0;
  for (const Node& node : nodes) {
    if (!node.is_cell() && node.cut > 1e-3) powers += std::pow(node.weight, model.exponent);
  }
  model.scale = cuts / powers / (1 - std::pow(0.5, model.exponent));
}

Ints CellTree::separators() const {
  Ints next(nodes.size() + 1);
  for (int home : homes) next[home + 1] += !nodes[home].is_cell();
  std::partial_sum(next.begin(), next.end(), next.begin());
  Ints vertices(next.back());
  for (size_t v = 0; v < homes.size(); ++v) {
    if (!nodes[homes[v]].is_cell()) vertices[next[homes[v]]++] = v;
  }
  return vertices;
}

namespace {

// Copies subtrees into a new tree, without their empty cells. Their members must be counted.
struct Builder {
  std::vector<CellTree::Node> nodes;

  // `on_node` may take a node over, and return true. Otherwise `number` learns where a cell went.
  template <class OnNode>
  void copy(const CellTree& from, int index, CellTree::Node node, Ints& number, OnNode on_node) {
    if (on_node(index, node)) return;
    const CellTree::Node& old = from.nodes[index];
    const int at = nodes.size();
    node.cut = old.cut;
    node.weight = old.weight;
    if (old.is_cell() || node.depth == CellTree::kMaxDepth) {
      std::fill(&number[index], number.data() + old.end, at);
      node.end = at + 1;
      return nodes.push_back(node);
    }
    if (!from.nodes[index + 1].members) return copy(from, old.right, node, number, on_node);
    if (!from.nodes[old.right].members) return copy(from, index + 1, node, number, on_node);
    nodes.push_back(node);
    node.parent = at;
    ++node.depth;
    copy(from, index + 1, node, number, on_node);
    nodes[at].right = nodes.size();
    node.path |= uint64_t{1} << (64 - node.depth);
    copy(from, old.right, node, number, on_node);
    nodes[at].end = nodes.size();
  }
};

}  // namespace

void CellTree::graft(const std::vector<Graft>& grafts) {
  Ints graft_at(nodes.size(), -1);
  Ints number(nodes.size());
  for (size_t i = 0; i < grafts.size(); ++i) graft_at[grafts[i].node] = i;
  std::vector<Ints> numbers(grafts.size());
  Builder builder;
  builder.copy(*this, 0, {}, number, [&](int index, const Node& place) {
    if (graft_at[index] < 0) return false;
    const CellTree& tree = grafts[graft_at[index]].tree;
    Ints& own = numbers[graft_at[index]] = Ints(tree.nodes.size());
    builder.copy(tree, 0, place, own, [](int, const Node&) { return false; });
    return true;
  });
  for (int& cell : homes) cell = number[cell];
  for (size_t i = 0; i < grafts.size(); ++i) {
    if (numbers[i].empty()) continue;  // it lay below the greatest depth
    const Graft& graft = grafts[i];
    for (size_t v = 0; v < graft.members.size(); ++v) {
      homes[graft.members[v]] = numbers[i][graft.tree.homes[v]];
    }
  }
  nodes = std::move(builder.nodes);
  count_members();
}

}  // namespace td
