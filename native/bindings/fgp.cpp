#include "bindings/common.hpp"
#include "fgp/branching.hpp"
#include "fgp/lazy_table.hpp"
#include "fgp/pruned_table.hpp"

namespace td {

void bind_fgp(nb::module_& module) {
  static_assert(PrunedTable::kInfinite == LazyTable::kInfinite);
  module.attr("MAX_TABLE_VERTICES") = WordGraph::kMaxVertices;
  module.attr("MAX_LAZY_VERTICES") = FullWordGraph::kMaxVertices;
  module.attr("INFINITE_DEPTH") = PrunedTable::kInfinite;

  nb::class_<BranchSizes>(module, "BranchSizes").def(nb::init<int, int, int>());
  nb::class_<BranchingOutcome>(module, "BranchingOutcome")
      .def_ro("complete", &BranchingOutcome::complete)
      .def_ro("branches", &BranchingOutcome::branches)
      .def_ro("weight", &BranchingOutcome::weight)
      .def_ro("path", &BranchingOutcome::path);

  nb::class_<DepthTable>(module, "DepthTable")
      .def(nb::init<const Graph&, int, std::shared_ptr<Limits>>())
      .def_prop_ro("layers", [](const DepthTable& table) { return table.layout().layers(); })
      .def("entries_in",
           [](const DepthTable& table, int layer) { return table.layout().entries_in(layer); })
      .def("fill_layer", &DepthTable::fill_layer, WithoutGil())
      .def("depth", &DepthTable::depth)
      .def(
          "branch",
          [](const DepthTable& table, const Graph& graph, BranchSizes sizes, int first, int bound,
             Meter& meter) {
            auto depth = [&](Set set, int cap) { return std::min(cap, table.depth(set)); };
            return branch(FullWordGraph(graph), depth, sizes, first, bound, meter);
          },
          WithoutGil());

  nb::class_<PrunedTable>(module, "PrunedTable")
      .def(nb::init<const DepthTable&>(), nb::keep_alive<1, 2>())
      .def("fill_layer", &PrunedTable::fill_layer, WithoutGil())
      .def("pruned_depth", &PrunedTable::pruned_depth);

  nb::class_<LazyTable>(module, "LazyTable")
      .def(nb::init<const Graph&, int, std::shared_ptr<Limits>>())
      .def_prop_ro("states", &LazyTable::states)
      .def("at_most", &LazyTable::at_most, WithoutGil())
      .def("depth", &LazyTable::depth, WithoutGil())
      .def("floor", &LazyTable::floor)
      .def("lower", &LazyTable::lower)
      .def("upper", &LazyTable::upper)
      .def("order", [](const LazyTable& table, Set state) { return to_array(table.order(state)); })
      .def(
          "branch",
          [](LazyTable& table, BranchSizes sizes, int first, int bound, Meter& meter) {
            auto depth = [&](Set set, int cap) {
              return table.depth(set, cap, meter).value_or(cap);
            };
            return branch(table.graph(), depth, sizes, first, bound, meter);
          },
          WithoutGil());
}

}  // namespace td
