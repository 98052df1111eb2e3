#include "bindings/common.hpp"
#include "check/routes.hpp"

namespace td {

void bind_check(nb::module_& module) {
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
