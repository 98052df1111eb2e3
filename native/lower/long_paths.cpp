#include "lower/long_paths.hpp"

#include <algorithm>

namespace td {

std::pair<int, int> long_path_and_cycle(const Graph& graph, Meter& meter) {
  const int n = graph.size();
  int longest_path = 0;
  int longest_cycle = 0;
  int far_end = 0;
  // The second round starts where the longest path of the first one ended.
  for (int round = 0; round < 2; ++round) {
    Ints level(n);  // 0 if unseen, -1 once left
    Ints next(graph.offsets);
    Ints stack;
    for (int i = 0, first = far_end; i < n; ++i) {
      if (const int start = (first + i) % n; !level[start]) {
        level[start] = 1;
        stack = {start};
      }
      while (!stack.empty() && !meter.exhausted()) {
        const int v = stack.back();
        meter.spend(5);
        if (level[v] > longest_path) {
          longest_path = level[v];
          far_end = v;
        }
        if (next[v] == graph.offsets[v + 1]) {
          level[v] = -1;
          stack.pop_back();
        } else if (const int u = graph.targets[next[v]++]; !level[u]) {
          level[u] = level[v] + 1;
          stack.push_back(u);
          meter.spend(30);
        } else if (level[u] > 0 && level[v] - level[u] >= 2) {
          longest_cycle = std::max(longest_cycle, level[v] - level[u] + 1);
        }
      }
    }
  }
  return {longest_path, longest_cycle};
}

}  // namespace td
