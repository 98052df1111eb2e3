#include "check/routes.hpp"

#include <stdexcept>
#include <string>

namespace td {

std::vector<int64_t> route_loads(const Graph& graph, IntSpan sources, IntSpan source_weights,
                                 IntSpan sink_weights, std::span<const uint8_t> steps) {
  if (std::ssize(sink_weights) != graph.size() || sources.size() != source_weights.size()) {
    throw std::invalid_argument("its weights are for another graph");
  }
  require_in_range(sources, 0, graph.size());
  int64_t all_sinks = 0;
  for (int weight : sink_weights) all_sinks += weight;

  struct Visit {
    int vertex;
    int64_t delivered_before;
  };
  std::vector<Visit> trail;
  std::vector<int64_t> loads(graph.size());
  std::vector<int64_t> last_walk(graph.size(), -1);
  std::vector<uint8_t> is_on_trail(graph.size());
  size_t next = 0;
  for (int64_t walk = 0; walk < std::ssize(sources); ++walk) {
    auto fault = [&](const char* what) {
      return std::invalid_argument("walk " + std::to_string(walk) + what);
    };
    int64_t delivered = 0;
    auto enter = [&](int v) {
      if (std::exchange(is_on_trail[v], true)) throw fault(" crosses itself");
      trail.push_back({v, delivered});
      if (std::exchange(last_walk[v], walk) != walk) delivered += sink_weights[v];
    };
    for (enter(sources[walk]); !trail.empty();) {
      int64_t step = 0;
      for (int shift = 0, byte = 128; byte >= 128; shift += 7) {
        if (next == steps.size() || shift > 28) throw fault(" is cut off or damaged");
        step |= int64_t{(byte = steps[next++]) & 127} << shift;
      }
      const Visit here = trail.back();
      if (step > graph.degree(here.vertex)) throw fault(" takes an edge that the minor lacks");
      if (step > 0) {
        enter(graph[here.vertex][step - 1]);
      } else {
        loads[here.vertex] += source_weights[walk] * (delivered - here.delivered_before);
        is_on_trail[here.vertex] = false;
        trail.pop_back();
      }
    }
    if (delivered != all_sinks) throw fault(" misses a sink");
  }
  if (next != steps.size()) throw std::invalid_argument("it has more walks than sources");
  return loads;
}

}  // namespace td
