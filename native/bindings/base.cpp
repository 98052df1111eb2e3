#ifdef __linux__
#include <malloc.h>
#endif

#include "base/fill.hpp"
#include "base/forest.hpp"
#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "bindings/common.hpp"

namespace td {
namespace {

void require_one_each(const Graph& graph, const IntsIn& values) {
  if (std::ssize(view(values)) != graph.size())
    throw std::invalid_argument("not one number for each vertex");
}

}  // namespace

void bind_base(nb::module_& module) {
  nb::class_<Limits>(module, "Limits")
      .def(nb::init<double, int64_t>())
      .def("observe", &Limits::observe)
      .def("stop", &Limits::stop)
      .def_prop_ro("expired", &Limits::expired)
      .def_prop_ro("unwatched", &Limits::unwatched)
      .def_prop_ro("elapsed", &Limits::elapsed)
      .def_prop_ro("bytes_used", &Limits::bytes_used)
      .def_prop_ro("peak_bytes", &Limits::peak_bytes)
      .def_prop_ro("bytes_left", &Limits::bytes_left);

  nb::class_<Meter>(module, "Meter")
      .def(nb::init<std::shared_ptr<Limits>, int64_t>())
      .def(nb::init<std::shared_ptr<Limits>, int64_t, int64_t>())
      .def("spend", &Meter::spend)
      .def_prop_ro("exhausted", &Meter::exhausted)
      .def_prop_ro("left", &Meter::left)
      .def_prop_ro("work", &Meter::work);

  nb::class_<Graph>(module, "Csr")
      .def("levels",
           [](const Graph& g, const IntsIn& parents) {
             require_one_each(g, parents);
             return array_from([&] { return levels_of(view(parents), g.weights); });
           })
      .def("heights",
           [](const Graph& g, const IntsIn& parents) {
             require_one_each(g, parents);
             return array_from([&] { return heights_of(view(parents), g.weights, g.floors); });
           })
      .def("with_floors",
           [](Graph g, const IntsIn& floors) {
             require_one_each(g, floors);
             require_in_range(view(floors), 1, 1 << 20);
             g.floors.assign(view(floors).begin(), view(floors).end());
             if (largest_of(g.floors) == 1) g.floors.clear();
             return g;
           })
      .def_prop_ro("has_floors", [](const Graph& g) { return !g.floors.empty(); })
      .def("floors",
           [](const Graph& g) { return to_array(g.floors.empty() ? Ints(g.size(), 1) : g.floors); })
      .def_prop_ro("total_weight", &Graph::total_weight)
      .def_prop_ro("weights",
                   [](const Graph& g) { return IntsIn(g.weights.data(), {g.weights.size()}); })
      .def_static(
          "from_edges",
          [](int size, const IntsIn& ends) { return graph_from_edges(size, view(ends)); },
          WithoutGil())
      .def_static(
          "from_rows",
          [](const IntsIn& offsets, const IntsIn& columns) {
            return graph_from_rows(view(offsets), view(columns));
          },
          WithoutGil())
      .def_prop_ro("size", &Graph::size)
      .def_prop_ro("edge_count", &Graph::edge_count)
      .def_prop_ro("offsets",
                   [](const Graph& g) { return IntsIn(g.offsets.data(), {g.offsets.size()}); })
      .def_prop_ro("targets",
                   [](const Graph& g) { return IntsIn(g.targets.data(), {g.targets.size()}); })
      .def("ends", [](const Graph& g) { return array_from([&] { return edges_of(g); }); })
      .def("breadth_first_order",
           [](const Graph& g) { return array_from([&] { return breadth_first_order(g); }); })
      .def("component_numbers",
           [](const Graph& g) { return array_from([&] { return component_numbers(g); }); })
      .def(
          "contracted",
          [](const Graph& g, int size, const IntsIn& sets) {
            return contracted_graph(g, size, view(sets));
          },
          WithoutGil())
      .def(
          "induced",
          [](const Graph& g, const IntsIn& part) { return induced_subgraph(g, view(part)); },
          WithoutGil());

  auto def_on_parents = [&](const char* name, Ints (*kernel)(IntSpan)) {
    module.def(name, [kernel](const IntsIn& parents) {
      return array_from([&] { return kernel(view(parents)); });
    });
  };
  def_on_parents("levels", [](IntSpan parents) { return levels_of(parents); });
  def_on_parents("heights", [](IntSpan parents) { return heights_of(parents); });
  def_on_parents("preorder", preorder_of);
  def_on_parents("subtree_sizes", subtree_sizes_of);
  module.def(
      "uncovered_edge",
      [](const Graph& g, const IntsIn& parents) { return uncovered_edge(g, view(parents)); },
      WithoutGil());
  module.def("column_counts", [](const Graph& g, const IntsIn& parents) {
    return array_from([&] { return column_counts(g, view(parents)); });
  });
  nb::class_<Bags>(module, "Bags")
      .def(
          "__init__",
          [](Bags* self, const Graph& g, const IntsIn& parents, const IntsIn& counts,
             double slack) {
            without_gil([&] { new (self) Bags(g, view(parents), view(counts), slack); });
          },
          nb::keep_alive<1, 2>())
      .def("sizes", [](const Bags& self) { return to_array(self.sizes); })
      .def("parents", [](const Bags& self) { return to_array(self.parents); })
      .def("take",
           [](Bags& self, size_t least) { return array_from([&] { return self.take(least); }); });
  module.def("prepare_thread", prepare_thread);
  // Freed memory that the allocator keeps would count against a limit.
  module.def("release_free_memory", [] {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
  });
  module.def("forest_from_order", [](const Graph& g, const IntsIn& order) {
    return array_from([&] { return forest_from_order(g, view(order)); });
  });
  module.def("levels_by_order", [](const Graph& g, const IntsIn& parents, const IntsIn& order) {
    require_one_each(g, parents);
    return array_from([&] { return levels_by_order(view(parents), view(order), g.weights); });
  });
}

}  // namespace td
