#include "bindings/common.hpp"
#include "upper/annealing.hpp"
#include "upper/dissection.hpp"
#include "upper/flow_cut.hpp"
#include "upper/greedy.hpp"

namespace td {

using namespace nb::literals;

void bind_upper(nb::module_& module) {
  module.def("disjoint_paths", &disjoint_paths, WithoutGil());

  module.def(
      "greedy_order",
      [](const Graph& graph, Meter& meter, uint64_t seed, double height_weight) {
        Random random(seed);
        return array_from([&] { return greedy_order(graph, height_weight, 0, random, meter); });
      },
      "graph"_a, "meter"_a, "seed"_a, "height_weight"_a);

  module.def(
      "dissection_order",
      [](const Graph& graph, Meter& meter, uint64_t seed, double exponent, double max_share,
         double degree_weight, double attempts, double multilevel_share, int greedy_below) {
        Random random(seed);
        const DissectionOptions options{
            {exponent, max_share}, degree_weight, attempts, multilevel_share, greedy_below};
        return array_from([&] { return dissection_order(graph, options, random, meter); });
      },
      "graph"_a, "meter"_a, "seed"_a, "exponent"_a, "max_share"_a, "degree_weight"_a, "attempts"_a,
      "multilevel_share"_a, "greedy_below"_a);

  module.def(
      "annealed_order",
      [](const Graph& graph, const IntsIn& parents, Meter& meter, uint64_t seed, double softness,
         double hot, double cold, double focus, int target) {
        Random random(seed);
        const AnnealingOptions options{softness, hot, cold, focus, target};
        return array_from([&] { return anneal(graph, view(parents), options, random, meter); });
      },
      "graph"_a, "parents"_a, "meter"_a, "seed"_a, "softness"_a, "hot"_a, "cold"_a, "focus"_a,
      "target"_a);
}

}  // namespace td
