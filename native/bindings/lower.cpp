#include "bindings/common.hpp"
#include "lower/contraction.hpp"
#include "lower/even_merges.hpp"
#include "lower/long_paths.hpp"
#include "lower/router.hpp"
#include "lower/shifting.hpp"
#include "lower/tree_ranking.hpp"

namespace td {

using namespace nb::literals;

void bind_lower(nb::module_& module) {
  module.def("contraction_steps", [](const Graph& g, int partners, Meter& meter) {
    return array_from(meter, [&] { return contraction_steps(g, partners, meter); });
  });
  nb::class_<FloorSearch>(module, "FloorSearch")
      .def(nb::init<const Graph&, int64_t, std::shared_ptr<Limits>>())
      .def("of_sets",
           [](FloorSearch& self, const IntsIn& sets, Meter& meter) {
             return array_from([&] { return self.of_sets(view(sets), meter); });
           })
      .def("cores",
           [](FloorSearch& self, const IntsIn& sets, Meter& meter) {
             return array_from([&] { return self.cores(view(sets), meter); });
           })
      .def("shifted", [](FloorSearch& self, const IntsIn& sets, uint64_t seed, Meter& meter) {
        Random random(seed);
        return array_from([&] { return shifted_sets(self, view(sets), random, meter); });
      });
  module.def(
      "even_merges",
      [](const Graph& g, const IntsIn& sets, Meter& meter, uint64_t seed, double doubling,
         double shared, double partner) {
        Random random(seed);
        return array_from(meter, [&] {
          return even_merges(g, view(sets), {doubling, shared, partner}, random, meter);
        });
      },
      "graph"_a, "sets"_a, "meter"_a, "seed"_a, "doubling"_a, "shared"_a, "partner"_a);
  nb::class_<Router>(module, "Router")
      .def(nb::init<const Graph&, uint64_t, std::shared_ptr<Limits>>())
      .def("set_weights", [](Router& router, IntsIn weights) { router.set_weights(view(weights)); })
      .def(
          "learn",
          [](Router& router, int sources, int threads, Meter& meter, double fading, double rate,
             double pull, double step, double damping) {
            router.learn(sources, {fading, rate, pull, step, damping}, threads, meter);
          },
          "sources"_a, "threads"_a, "meter"_a, "fading"_a, "rate"_a, "pull"_a, "step"_a,
          "damping"_a, WithoutGil())
      .def("choose_terminals", &Router::choose_terminals, WithoutGil())
      .def("route", &Router::route, WithoutGil())
      .def("estimate", &Router::estimate, WithoutGil())
      .def("sources", [](const Router& router) { return to_array(router.sources()); })
      .def("sink_weights", [](const Router& router) { return to_array(router.sink_weights()); })
      .def("loads", [](const Router& router) { return to_array(router.loads()); })
      .def("steps",
           [](const Router& router) { return array_from([&] { return router.steps(); }); });
  module.def("long_path_and_cycle", &long_path_and_cycle, WithoutGil());
  module.def("rank_hanging_trees",
             [](const Graph& g) { return array_from([&] { return rank_hanging_trees(g); }); });
}

}  // namespace td
