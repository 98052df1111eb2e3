// The height of a cell tree is smooth, so each cut and each cell's weight has a price: its
// derivative.
#pragma once

#include <bit>

#include "upper/cell_tree.hpp"

namespace td {

// Finds common ancestors in constant time.
class Ancestry {
 public:
  explicit Ancestry(const CellTree::Nodes& nodes) {
    for (size_t index = 0; index < nodes.size(); ++index) {
      const CellTree::Node& node = nodes[index];
      const int first = ancestors_.size();
      places_.push_back({node.path, first, node.end});
      ancestors_.resize(first + node.depth);
      for (int above = index; (above = nodes[above].parent) >= 0;) {
        ancestors_[first + nodes[above].depth] = above;
      }
    }
  }

  bool is_within(int node, int root) const { return root <= node && node < places_[root].end; }
  bool are_apart(int a, int b) const { return std::max(a, b) >= places_[std::min(a, b)].end; }

  // For two nodes that are apart.
  int fork_of(int a, int b) const {
    return ancestors_[places_[a].first + std::countl_zero(places_[a].path ^ places_[b].path)];
  }

 private:
  struct Place {
    uint64_t path;
    int first, end;
  };
  std::vector<Place> places_;
  Ints ancestors_;
};

// One thread's copy of the cuts and weights, with their prices as of the last `update`.
class CellPrices {
 public:
  CellPrices(const CellTree::Nodes& all, const HeightModel& model)
      : nodes(all), model_(model), prices_(all.size()) {}

  void update() {
    CellTree::rate(nodes, model_);
    prices_[0].of_height = 1;
    for (size_t index = 0; index < nodes.size(); ++index) {
      const CellTree::Node& node = nodes[index];
      Price& price = prices_[index];
      if (!node.is_cell()) {
        // Even a subtree that is far from the deepest should not grow for free.
        const float share = std::clamp(CellTree::left_share(nodes, model_, index), 0.01, 0.99);
        prices_[index + 1].of_height = std::max(price.of_height * share, 1e-20f);
        prices_[node.right].of_height = std::max(price.of_height * (1 - share), 1e-20f);
        continue;
      }
      const double weight = price.rated = std::max(node.weight, 1e-3);
      price.of_weight = price.of_height * model_.exponent * node.height / weight;
      price.slope = price.of_weight * model_.exponent / (2 * model_.softness * weight);
    }
  }

  float of_cut(int node) const { return prices_[node].of_height; }

  // What it costs to add this much weight to a cell. The price follows the weight between updates.
  float of_growing(int cell, float change) const {
    const Price& price = prices_[cell];
    const float growth = float(nodes[cell].weight) + change / 2 - price.rated;
    return change * (price.of_weight + std::max(-price.of_weight, price.slope * growth));
  }

  CellTree::Nodes nodes;

 private:
  struct Price {
    float of_height = 1;
    float of_weight = 0;
    float slope = 0;
    float rated = 0;
  };
  const HeightModel& model_;
  std::vector<Price> prices_;
};

}  // namespace td
