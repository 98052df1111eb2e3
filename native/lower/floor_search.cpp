#include "lower/floor_search.hpp"

#include <stdexcept>

namespace td {

int FloorSearch::of(IntSpan members, Meter& meter) {
  if (members.empty()) throw std::invalid_argument("not a connected set");
  if (members.size() == 1) return 1;
  const size_t shape = search_.shape_of(members, meter);
  if (is_tried_.size() <= shape) is_tried_.resize(2 * shape + 1);
  if (!is_tried_[shape]) {
    // Those of other sets would mostly be looked through in vain.
    search_.forget_obstacles();
    Meter own = meter.fork(most_work_);
    do {
      search_.ask(members, std::max(1, search_.lower_bound_of(shape)));
    } while (search_.advance(own) == false);
    meter.spend(own.work());
    is_tried_[shape] = true;
  }
  return std::max(2, search_.lower_bound_of(shape));
}

Ints FloorSearch::of_sets(IntSpan sets, Meter& meter) {
  Ints floors;
  for (const Ints& members : members_of_sets(host(), sets)) floors.push_back(of(members, meter));
  return floors;
}

Ints FloorSearch::cores(IntSpan sets, Meter& meter) {
  Ints goes_to(host().size(), -1);
  Ints reached;
  for (const Ints& members : members_of_sets(host(), sets)) {
    // A floor of 2 needs no search, and so may have no obstacle.
    const Ints core = of(members, meter) > 2 ? search_.obstacle_in(members, meter) : members;
    reached.insert(reached.end(), core.begin(), core.end());
  }
  for (int v : reached) goes_to[v] = v;
  for (size_t head = 0; head < reached.size(); ++head) {
    const int v = reached[head];
    for (int u : host()[v]) {
      if (goes_to[u] >= 0 || sets[u] != sets[v]) continue;
      goes_to[u] = goes_to[v];
      reached.push_back(u);
    }
  }
  return goes_to;
}

std::vector<Ints> members_of_sets(const Graph& graph, IntSpan sets) {
  if (std::ssize(sets) != graph.size()) throw std::invalid_argument("not a set for each vertex");
  require_in_range(sets, -1, graph.size());
  std::vector<Ints> members(largest_of(sets) + 1);
  for (int v = 0; v < graph.size(); ++v) {
    if (sets[v] >= 0) members[sets[v]].push_back(v);
  }
  return members;
}

}  // namespace td
