#include "upper/bag_tree.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace td {

BagTree::BagTree(const Graph& graph, IntSpan parents, double softness)
    : homes(parents.size()),
      powers(graph.total_weight() + 2 + largest_of(graph.floors)),
      offset(1 / -std::expm1(-1 / softness)),
      graph_(&graph) {
  std::iota(homes.begin(), homes.end(), 0);
  for (int v = 0; v < graph.size(); ++v) bags.push_back({parents[v], graph.weight(v), 0});
  for (size_t i = 0; i < powers.size(); ++i) powers[i] = std::exp(std::min(i / softness, 700.0));
  if (graph.floors.empty()) return;
  for (int floor : graph.floors) floor_weights.push_back(weight(floor - 1, 0));
  by_floor_ = homes;
  std::ranges::stable_sort(by_floor_, {}, [&](int v) { return graph.floors[v]; });
}

void BagTree::add_floor_weights() {
  for (size_t v = 0; v < floor_weights.size(); ++v) bags[bag_of(v)].below += floor_weights[v];
}

void BagTree::add_below(int bag, double change) {
  for (; bag >= 0; bag = parent_of(bag)) {
    Bag& at = bags[bag];
    if (std::abs(change) < 1e-13 * at.below) return;
    const double before = std::exchange(at.below, std::max(0.0, at.below + change));
    change = (at.below - before) * powers[at.size];
  }
}

// The bags that are not empty, parents first, with their weights made exact.
Ints BagTree::top_down() {
  Ints waiting(bags.size());
  Ints order;
  for (size_t bag = 0; bag < bags.size(); ++bag) {
    bags[bag].below = 0;
    if (bags[bag].size && parent_of(bag) >= 0) ++waiting[bags[bag].parent];
  }
  add_floor_weights();
  for (size_t bag = 0; bag < bags.size(); ++bag) {
    if (bags[bag].size && !waiting[bag]) order.push_back(bag);
  }
  for (size_t head = 0; head < order.size(); ++head) {
    const int parent = bags[order[head]].parent;
    if (parent < 0) continue;
    bags[parent].below += weight(order[head]);
    if (!--waiting[parent]) order.push_back(parent);
  }
  std::reverse(order.begin(), order.end());
  return order;
}

int BagTree::rebuild(double negligible) {
  const Ints order = top_down();
  Ints heaviest(bags.size(), -1);
  Ints number(bags.size());
  // The weight beside the heaviest child is summed apart: subtracting would leave rounding noise.
  Vector<double> beside(bags.size());
  for (size_t v = 0; v < floor_weights.size(); ++v) beside[bag_of(v)] += floor_weights[v];
  for (int bag : order) {
    const int parent = bags[bag].parent;
    if (parent < 0) continue;
    if (heaviest[parent] < 0 || weight(bag) > weight(heaviest[parent]))
      std::swap(bag, heaviest[parent]);
    if (bag >= 0) beside[parent] += weight(bag);
  }

  Vector<Bag> kept;
  kept.reserve(2 * order.size());
  for (int bag : order) {
    const auto [parent, size, below] = bags[bag];
    const double lowered = parent < 0 ? 0 : beside[parent] * powers[size];
    if (parent >= 0 && heaviest[parent] == bag && lowered <= negligible * weight(bag)) {
      kept[number[bag] = number[parent]].size += size;
      beside[bag] += beside[parent];
    } else {
      number[bag] = kept.size();
      kept.push_back({parent < 0 ? -1 : number[parent], size, 0});
    }
  }
  for (size_t v = 0; v < homes.size(); ++v) homes[v] = number[bag_of(v)];
  bags = std::move(kept);

  add_floor_weights();
  for (int bag = bags.size() - 1; bag > 0; --bag) bags[bags[bag].parent].below += weight(bag);
  return depth();
}

int BagTree::depth() const {
  // Within a bag the high floors stand on top, each below only those that come after it.
  Ints heights(bags.size());
  for (int v : by_floor_) {
    heights[homes[v]] = std::max(heights[homes[v]], graph_->floors[v] - 1) + graph_->weight(v);
  }
  for (size_t bag = 0; bag < bags.size(); ++bag)
    heights[bag] = std::max(heights[bag], bags[bag].size);
  for (int bag = bags.size() - 1; bag > 0; --bag) {
    const int parent = bags[bag].parent;
    heights[parent] = std::max(heights[parent], heights[bag] + bags[parent].size);
  }
  return heights[0];
}

Ints BagTree::order() const {
  Ints next(bags.size());
  Ints order(homes.size());
  for (int home : homes) ++next[home];
  std::partial_sum(next.rbegin(), next.rend(), next.rbegin());
  for (int i = homes.size(); i-- > 0;) {
    const int v = by_floor_.empty() ? i : by_floor_[i];
    order[--next[homes[v]]] = v;
  }
  return order;
}

}  // namespace td
