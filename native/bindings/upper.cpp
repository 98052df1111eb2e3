#include <nanobind/stl/tuple.h>

#include "bindings/common.hpp"
#include "upper/annealing.hpp"
#include "upper/deep_multilevel.hpp"
#include "upper/dissection.hpp"
#include "upper/flow_cut.hpp"
#include "upper/greedy.hpp"
#include "upper/minimum_fill.hpp"
#include "upper/separator_polish.hpp"
#include "upper/skeleton.hpp"
#include "upper/twins.hpp"

namespace td {

using namespace nb::literals;

void bind_upper(nb::module_& module) {
  module.def("disjoint_paths", &disjoint_paths, WithoutGil());

  module.def(
      "merge_twins",
      [](const Graph& graph, int largest) -> std::optional<std::pair<ArrayOut<int32_t>, Graph>> {
        std::optional<Quotient> merged = without_gil([&] { return merge_twins(graph, largest); });
        if (!merged) return std::nullopt;
        return std::pair(to_array(std::move(merged->classes)), std::move(merged->graph));
      });

  module.def(
      "greedy_order",
      [](const Graph& graph, Meter& meter, uint64_t seed, double height_weight) {
        Random random(seed);
        return array_from(meter,
                          [&] { return greedy_order(graph, height_weight, 0, random, meter); });
      },
      "graph"_a, "meter"_a, "seed"_a, "height_weight"_a);

  module.def(
      "minimum_fill_order",
      [](const Graph& graph, const IntsIn& members, const IntsIn& starts, const IntsIn& stages,
         Meter& meter, uint64_t seed, double degree_share, double twin_power, double height_weight,
         double noise, int threads) {
        Random random(seed);
        const FillScore score{degree_share, twin_power, height_weight, noise};
        return array_from(meter, [&] {
          return minimum_fill_order(graph, view(members), view(starts), view(stages), score,
                                    threads, random, meter);
        });
      },
      "graph"_a, "members"_a, "starts"_a, "stages"_a, "meter"_a, "seed"_a, "degree_share"_a,
      "twin_power"_a, "height_weight"_a, "noise"_a, "threads"_a);

  module.def(
      "skeleton",
      [](const Graph& graph, const IntsIn& parents, Meter& meter, int max_height, int max_degree,
         int lanes, int threads) {
        Skeleton found = charged_to(meter, [&] {
          return skeleton_of(graph, view(parents), max_height, max_degree, {lanes, threads}, meter);
        });
        return std::tuple(to_array(std::move(found.eliminated)), std::move(found.graph),
                          to_array(std::move(found.ranks)));
      },
      "graph"_a, "parents"_a, "meter"_a, "max_height"_a, "max_degree"_a, "lanes"_a, "threads"_a);

  module.def(
      "dissection_order",
      [](const Graph& graph, Meter& meter, uint64_t seed, bool is_mean, double exponent,
         double max_share, double degree_weight, double attempts, double runs,
         double multilevel_share, int greedy_below, int harmless, int lanes, int threads) {
        Random random(seed);
        const DissectionOptions options{{exponent, max_share, is_mean},
                                        degree_weight,
                                        attempts,
                                        runs,
                                        multilevel_share,
                                        greedy_below,
                                        harmless,
                                        {lanes, threads}};
        return array_from(meter, [&] { return dissection_order(graph, options, random, meter); });
      },
      "graph"_a, "meter"_a, "seed"_a, "is_mean"_a, "exponent"_a, "max_share"_a, "degree_weight"_a,
      "attempts"_a, "runs"_a, "multilevel_share"_a, "greedy_below"_a, "harmless"_a, "lanes"_a = 1,
      "threads"_a = 1);

  module.def(
      "multilevel_order",
      [](const Graph& graph, Meter& meter, uint64_t seed, double softness, double degree_weight,
         int cell_size, int leaf_size, int greedy_below, int sweeps, int rework_size, double rework,
         int band, int polish, double polish_heat, double grow_until, double polish_until,
         int lanes, int threads) {
        Random random(seed);
        const MultilevelOptions options{softness,     degree_weight,   cell_size,   leaf_size,
                                        greedy_below, sweeps,          rework_size, rework,
                                        band,         polish,          polish_heat, grow_until,
                                        polish_until, {lanes, threads}};
        return array_from(meter, [&] { return multilevel_order(graph, options, random, meter); });
      },
      "graph"_a, "meter"_a, "seed"_a, "softness"_a, "degree_weight"_a, "cell_size"_a, "leaf_size"_a,
      "greedy_below"_a, "sweeps"_a, "rework_size"_a, "rework"_a, "band"_a, "polish"_a,
      "polish_heat"_a, "grow_until"_a, "polish_until"_a, "lanes"_a, "threads"_a);

  module.def(
      "polished_separators",
      [](const Graph& graph, const IntsIn& parents, Meter& meter, uint64_t seed, int cell_size,
         double softness, int sweeps, double heat, double until, int lanes, int threads) {
        Random random(seed);
        const Cooling cooling{sweeps, heat, {lanes, threads}, until};
        return array_from(meter, [&] {
          return polished_separators(graph, view(parents), cell_size, {softness}, cooling, random,
                                     meter);
        });
      },
      "graph"_a, "parents"_a, "meter"_a, "seed"_a, "cell_size"_a, "softness"_a, "sweeps"_a,
      "heat"_a, "until"_a, "lanes"_a, "threads"_a);

  module.def(
      "annealed_order",
      [](const Graph& graph, const IntsIn& parents, Meter& meter, uint64_t seed, double softness,
         double heat, double focus, int target) {
        Random random(seed);
        const AnnealingOptions options{softness, heat, focus, target};
        return array_from(meter,
                          [&] { return anneal(graph, view(parents), options, random, meter); });
      },
      "graph"_a, "parents"_a, "meter"_a, "seed"_a, "softness"_a, "heat"_a, "focus"_a, "target"_a);
}

}  // namespace td
