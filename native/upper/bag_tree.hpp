// An elimination tree whose chains are kept as unordered bags, with a smooth measure of its depth.
//
// The weight of a subtree is the sum of base^level over its vertices, where base = e^(1/softness).
// So softness * log(weight) is a soft maximum of the levels: it also falls when a tree merely has
// fewer deep vertices, which gives a local search a slope to follow.
//
// A vertex with the floor f has a path of f - 1 vertices below it, which goes wherever it goes.
// That path counts as a child of its bag.
#pragma once

#include "base/graph.hpp"

namespace td {

struct BagTree {
  struct Bag {
    int parent = -1;
    int size = 0;      // the weight of its vertices; an empty bag stands for its parent
    double below = 0;  // the weight of its children together
  };

  // `parents` must be a single tree.
  BagTree(const Graph& graph, IntSpan parents, double softness);

  double weight(int size, double below) const { return powers[size] * (below + offset) - offset; }
  double weight(int bag) const { return weight(bags[bag].size, bags[bag].below); }

  double floor_weight(int v) const { return floor_weights.empty() ? 0 : floor_weights[v]; }

  int resolve(int& bag) {
    while (bag >= 0 && !bags[bag].size) bag = bags[bag].parent;
    return bag;
  }
  int bag_of(int v) { return resolve(homes[v]); }
  int parent_of(int bag) { return resolve(bags[bag].parent); }
  int root() {
    int bag = bag_of(0);
    while (parent_of(bag) >= 0) bag = bags[bag].parent;
    return bag;
  }

  // Passes a change in the weight of one of `bag`'s children on to all its ancestors.
  void add_below(int bag, double change);

  // Drops empty bags, numbers the rest from the root down, and computes the weights afresh. A bag
  // joins its parent if the siblings that then hang lower are at most `negligible` of its weight.
  // Returns the depth.
  int rebuild(double negligible);

  // The vertices, children first. Valid right after `rebuild`.
  Ints order() const;

  Vector<Bag> bags;
  Ints homes;
  Vector<double> floor_weights;  // of the path below each vertex, or empty if there are no floors
  Vector<double> powers;
  double offset;  // makes weight() the sum of a geometric series

 private:
  Ints top_down();
  void add_floor_weights();
  int depth() const;

  const Graph* graph_;
  Ints by_floor_;  // the vertices, low floors first
};

}  // namespace td
