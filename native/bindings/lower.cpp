#include "bindings/common.hpp"
#include "lower/contraction.hpp"
#include "lower/long_paths.hpp"
#include "lower/tree_ranking.hpp"

namespace td {

void bind_lower(nb::module_& module) {
  module.def("contraction_steps", [](const Graph& g, int partners, Meter& meter) {
    return array_from([&] { return contraction_steps(g, partners, meter); });
  });
  module.def("long_path_and_cycle", &long_path_and_cycle, WithoutGil());
  module.def("rank_hanging_trees",
             [](const Graph& g) { return array_from([&] { return rank_hanging_trees(g); }); });
}

}  // namespace td
