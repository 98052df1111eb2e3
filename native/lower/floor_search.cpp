#include "lower/floor_search.hpp"

#include <stdexcept>

namespace td {

int FloorSearch::of(IntSpan members, Meter& meter) {
  return members.size() == 1 ? 1 : known_of(members, meter).lower;
}

const Shapes::Known& FloorSearch::known_of(IntSpan members, Meter& meter) {
  if (members.empty()) throw std::invalid_argument("not a connected set");
  const int shape = tried_.number_of(members, shape_);
  meter.spend(60 + 10 * members.size() + 6 * shape_.targets.size());
  if (tried_[shape].lower) return tried_[shape];
  search_.forget();
  Meter own = meter.fork(most_work_);
  int floor = std::min<int>(2, members.size());
  Ints core(members.begin(), members.end());
  for (search_.ask(members, floor - 1); search_.advance(own) == false;
       search_.ask(members, floor)) {
    floor = search_.obstacle_bound();
    core = search_.obstacle();
  }
  meter.spend(own.work());
  tried_.note_obstacle(shape, members, core, floor);
  return tried_[shape];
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
    const Ints core = tried_.obstacle_in(known_of(members, meter), members);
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
