// The top of a dissection at a glance: the vertices lie in cells, which are the leaves of a binary
// tree.
//
// The cut of an inner node is the weight of the edges between its two sides, and stands for its
// separator. The height of a cell is guessed from its weight.
#pragma once

#include <cmath>

#include "upper/coarsening.hpp"

namespace td {

struct HeightModel {
  double softness = 0;  // the greatest height is smoothed over this share of itself
  double scale = 1;
  double exponent = 0.5;

  double of_cell(double weight) const { return scale * std::pow(float(weight), float(exponent)); }
};

// Nodes are numbered in preorder, so a subtree is the run from its root to its `end`.
struct CellTree {
  struct Node {
    int parent = -1;
    int right = -1;  // the left child is the next node
    int end = 1;
    int depth = 0;
    uint64_t path = 0;  // a bit for each step down, from the highest
    int members = 0;
    double cut = 0;
    double weight = 0;
    double height = 0;
    bool is_cell() const { return right < 0; }
  };
  using Nodes = std::vector<Node>;
  static constexpr int kMaxDepth = 60;

  explicit CellTree(int size) : nodes(1), homes(size) {}

  void count_members();

  // Works out the weights and heights from the cuts and cells. Returns the height of the root.
  static double rate(Nodes& nodes, const HeightModel& model);
  double rate(const HeightModel& model) { return rate(nodes, model); }

  // Cuts grow like a power of the weight. A cell is as high as the cuts that would halve it.
  void fit(HeightModel& model);

  // The vertices in inner nodes, from the top down.
  Ints separators() const;

  // The share of the left child in the height of an inner node.
  static double left_share(const Nodes& nodes, const HeightModel& model, int node);

  // Replaces disjoint subtrees. The vertices of each new one are `members`, in that order. Empty
  // cells go.
  struct Graft;
  void graft(const std::vector<Graft>& grafts);

  Nodes nodes;
  Ints homes;  // the node of each vertex
};

struct CellTree::Graft {
  int node;
  Ints members;
  CellTree tree{0};
};

}  // namespace td
