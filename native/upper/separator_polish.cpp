#include "upper/separator_polish.hpp"

#include <stdexcept>

#include "base/forest.hpp"

namespace td {
namespace {

// Turns a forest into a binary cell tree. A subtree is named by its root's place in preorder.
class CellTreeOfForest {
 public:
  CellTreeOfForest(const Graph& graph, IntSpan parents, IntSpan order,
                   std::span<const float> weights, int cell_size)
      : tree(graph.size()),
        graph_(graph),
        order_(order),
        weights_(weights),
        sizes_(subtree_sizes_of(parents)),
        cell_size_(cell_size) {
    tree.nodes.clear();
    Ints roots;
    add_subtrees(0, graph.size(), roots);
    build(std::move(roots), {});
  }

  CellTree tree;

 private:
  int size_at(int place) const { return sizes_[order_[place]]; }

  void add_subtrees(int first, int last, Ints& roots) const {
    for (; first < last; first += size_at(first)) roots.push_back(first);
  }

  void build(Ints roots, CellTree::Node node) {
    const int index = tree.nodes.size();
    int size = 0;
    for (int root : roots) size += size_at(root);
    auto is_larger = [&](int a, int b) {
      return std::pair(size_at(a), a) > std::pair(size_at(b), b);
    };
    auto is_smaller = [&](int a, int b) { return is_larger(b, a); };
    if (size <= cell_size_ || node.depth == CellTree::kMaxDepth) {
      for (int root : roots) {
        for (int v : order_.subspan(root, size_at(root))) {
          tree.homes[v] = index;
          node.weight += weights_[v];
        }
      }
      node.end = index + 1;
      return tree.nodes.push_back(node);
    }
    // The separator ends where the largest subtree is no longer nearly all.
    std::make_heap(roots.begin(), roots.end(), is_smaller);
    for (const int whole = size; !roots.empty() && size_at(roots[0]) > size - whole / 8; --size) {
      const int top = roots[0];
      std::pop_heap(roots.begin(), roots.end(), is_smaller);
      roots.pop_back();
      tree.homes[order_[top]] = index;
      node.cut += graph_.weight(order_[top]);
      for (int child = top + 1; child < top + size_at(top); child += size_at(child)) {
        roots.push_back(child);
        std::push_heap(roots.begin(), roots.end(), is_smaller);
      }
    }
    std::sort(roots.begin(), roots.end(), is_larger);
    Ints sides[2];
    int sizes[2] = {};
    for (int root : roots) {
      const int side = sizes[1] < sizes[0];
      sides[side].push_back(root);
      sizes[side] += size_at(root);
    }
    tree.nodes.push_back(node);
    CellTree::Node child{.parent = index, .depth = node.depth + 1, .path = node.path};
    build(std::move(sides[0]), child);
    tree.nodes[index].right = tree.nodes.size();
    child.path |= uint64_t{1} << (64 - child.depth);
    build(std::move(sides[1]), child);
    tree.nodes[index].end = tree.nodes.size();
  }

  const Graph& graph_;
  const IntSpan order_;
  const std::span<const float> weights_;
  const Ints sizes_;
  const int cell_size_;
};

}  // namespace

Ints polished_separators(const Graph& graph, IntSpan parents, int cell_size, HeightModel model,
                         Cooling cooling, Random& random, Meter& meter) {
  if (std::ssize(parents) != graph.size() || uncovered_edge(graph, parents))
    throw std::invalid_argument("not a forest for this graph");
  const Vector<float> weights = vertex_weights(graph, 0);
  Ints order = preorder_of(parents);
  CellTree tree = CellTreeOfForest(graph, parents, order, weights, cell_size).tree;
  tree.fit(model);
  anneal_separators(graph, weights, tree, model, cooling, random, meter);
  std::erase_if(order, [&](int v) { return !tree.nodes[tree.homes[v]].is_cell(); });
  const Ints top = tree.separators();
  order.insert(order.begin(), top.begin(), top.end());
  std::reverse(order.begin(), order.end());
  return order;
}

}  // namespace td
