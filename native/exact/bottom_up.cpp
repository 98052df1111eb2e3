#include "exact/bottom_up.hpp"

#include "exact/savable_search.hpp"

namespace td {

std::unique_ptr<BottomUpSearch> bottom_up_search(const Graph& graph, int depth, BlockRules rules,
                                                 Group group, std::shared_ptr<Limits> limits) {
  if (rules.most_load < graph.size()) throw std::invalid_argument("two blocks could be heavy");
  if (group.size() != graph.size()) throw std::invalid_argument("a group of another graph");
  // No vertex takes a rank below the lowest floor, so the heights are counted from there.
  const int unused = graph.floors.empty() ? 0 : std::ranges::min(graph.floors) - 1;
  Graph lowered = graph;
  for (int& floor : lowered.floors) floor -= unused;
  return make_search<BottomUpSearch, SavableSearch, 1, 2, 3, 4, 8, 32>(lowered, depth - unused,
                                                                       rules, group, limits);
}

}  // namespace td
