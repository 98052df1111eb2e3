#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "bindings/common.hpp"
#include "check/embedded_checker.hpp"
#include "check/routes.hpp"

namespace td {

void bind_check(nb::module_& module) {
  module.attr("MAX_REFUTER_VERTICES") = 1024;
  nb::class_<EmbeddedChecker>(module, "Checker")
      .def(nb::init<int, double, double>())
      .def("check", &EmbeddedChecker::check, WithoutGil())
      .def("trace", &EmbeddedChecker::trace, WithoutGil())
      .def("stop", &EmbeddedChecker::stop)
      .def_prop_ro("height", &EmbeddedChecker::height)
      .def_prop_ro("sets", &EmbeddedChecker::sets)
      .def_prop_ro("fraction", &EmbeddedChecker::fraction);

  using BytesIn = nb::ndarray<nb::numpy, const uint8_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
  module.def("route_loads",
             [](const Graph& graph, const IntsIn& sources, const IntsIn& source_weights,
                const IntsIn& sink_weights, const BytesIn& steps) {
               return array_from([&] {
                 return route_loads(graph, view(sources), view(source_weights), view(sink_weights),
                                    {steps.data(), steps.size()});
               });
             });
}

}  // namespace td
