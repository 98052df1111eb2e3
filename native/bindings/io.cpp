#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>

#include "batch/small_graphs.hpp"
#include "bindings/common.hpp"
#include "io/numbers.hpp"
#include "io/pairs.hpp"

namespace td {

void bind_io(nb::module_& module) {
  module.def("small_graph_depths", [](std::string_view text) {
    return array_from([&] { return small_graph_depths(text); });
  });
  module.def("join_numbers",
             [](IntsIn numbers, std::string_view separator, std::string_view missing) {
               return without_gil([&] { return join_numbers(view(numbers), separator, missing); });
             });
  module.def("scan_pairs",
             [](std::string_view text, std::string_view comments, std::string_view prefix,
                char delimiter, int fields) -> std::optional<ArrayOut<int64_t>> {
               auto numbers = without_gil(
                   [&] { return scan_pairs(text, comments, prefix, delimiter, fields); });
               if (!numbers) return std::nullopt;
               return to_array(std::move(*numbers));
             });
}

}  // namespace td
