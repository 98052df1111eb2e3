#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "batch/quick_solve.hpp"
#include "bindings/common.hpp"
#include "exact/bottom_up.hpp"
#include "exact/top_down.hpp"
#include "thin/thin_search.hpp"

namespace td {

using namespace nb::literals;

namespace {

using RecordsIn =
    nb::ndarray<nb::numpy, const uint16_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

// In Python a stamp is a pair of numbers, and goes in a pair with its array.
using StampPair = std::pair<uint64_t, int>;
using StampedIn = std::pair<StampPair, RecordsIn>;
using StampedOut = std::pair<StampPair, ArrayOut<uint16_t>>;

Stamp from_pair(StampPair pair) { return {pair.first, pair.second}; }
StampPair to_pair(Stamp stamp) { return {stamp.search, stamp.height}; }
StampedOut to_pair(StampedRecords stamped) {
  return {to_pair(stamped.stamp), to_array(std::move(stamped.records))};
}

StampedSpan view_of(const StampedIn& stamped) {
  return {from_pair(stamped.first), {stamped.second.data(), stamped.second.size()}};
}

StampedSpans views(const std::vector<StampedIn>& given) {
  StampedSpans all;
  for (const StampedIn& stamped : given) all.push_back(view_of(stamped));
  return all;
}

void bind_group(nb::module_& module) {
  module.attr("MAX_GROUP_STEPS") = Group::kMaxSteps;
  module.attr("MAX_COSETS") = Group::kMaxCosets;
  nb::class_<Group>(module, "Group")
      .def(nb::init<int>())
      .def("add_step", [](Group& group, const IntsIn& cosets,
                          const IntsIn& weights) { group.add_step(view(cosets), view(weights)); })
      .def("set_orbits", [](Group& group, const IntsIn& maps) { group.set_orbits(view(maps)); })
      .def("set_stabiliser", [](Group& group, int representative, const IntsIn& generators) {
        group.set_stabiliser(representative, view(generators));
      });
}

void bind_bottom_up(nb::module_& module) {
  using Self = BottomUpSearch;
  nb::exception<HeavyBlock>(module, "HeavyBlock");
  nb::class_<Self, Search>(module, "BottomUpSearch")
      .def("note_load", &Self::note_load)
      .def_prop_ro("height", &Self::height)
      .def_prop_ro("layer_size", &Self::layer_size)
      .def_prop_ro("layer_pieces", &Self::layer_pieces)
      .def_prop_ro("stamp", [](const Self& self) { return to_pair(self.stamp()); })
      .def("totals", [](const Self& self) { return to_array(self.totals()); })
      .def("progress", [](const Self& self) { return to_array(self.progress()); })
      .def("set_progress",
           [](Self& self, StampPair stamp, const IntsIn& done) {
             self.set_progress(from_pair(stamp), view(done));
           })
      .def("layer_piece",
           [](const Self& self, int piece) {
             return to_pair(without_gil([&] { return self.layer_piece(piece); }));
           })
      .def("load_layer",
           [](Self& self, int height, const std::vector<StampedIn>& pieces, bool is_helper,
              int threads) {
             without_gil([&] { self.load_layer(height, views(pieces), is_helper, threads); });
           })
      .def("remember",
           [](Self& self, int height, const StampedIn& piece) {
             without_gil([&] { self.remember(height, view_of(piece)); });
           })
      .def("combine_here", &Self::combine_here, WithoutGil())
      .def("filter_here", &Self::filter_here, WithoutGil())
      .def_prop_ro("filtered_pieces", &Self::filtered_pieces)
      .def_prop_ro("words", &Self::words)
      .def("load_filtered",
           [](Self& self, const std::vector<StampedIn>& pieces, int threads) {
             without_gil([&] { self.load_filtered(views(pieces), threads); });
           })
      .def("finish_layer", &Self::finish_layer, WithoutGil())
      .def("keep_log", &Self::keep_log)
      .def("take_log",
           [](Self& self) {
             auto [blocks, discarded] = without_gil([&] { return self.take_log(); });
             return std::pair(to_pair(std::move(blocks)), to_pair(std::move(discarded)));
           })
      .def("replay",
           [](Self& self, const std::vector<StampedIn>& logs, bool is_saved, int threads) {
             without_gil([&] { self.replay(views(logs), is_saved, threads); });
           })
      .def("combine",
           [](const Self& self, const IntsIn& ranges, std::shared_ptr<Limits> limits,
              Meter& meter) -> std::optional<StampedOut> {
             auto log = without_gil([&] { return self.combine(view(ranges), limits, meter); });
             if (!log) return std::nullopt;
             return to_pair(std::move(*log));
           });

  module.def(
      "bottom_up_search",
      [](const Graph& graph, int depth, bool domination, bool absorption, bool saturation,
         std::shared_ptr<Limits> limits, const Group* group, int most_load) {
        return bottom_up_search(graph, depth, {domination, absorption, saturation, most_load},
                                group ? *group : Group(graph.size()), limits);
      },
      "graph"_a, "depth"_a, "domination"_a, "absorption"_a, "saturation"_a, "limits"_a,
      "group"_a.none() = nb::none(), "most_load"_a = INT32_MAX, WithoutGil());
}

void bind_thin(nb::module_& module) {
  module.attr("MAX_THIN_VERTICES") = PackedSets::kMostVertices;
  nb::class_<ThinSearch>(module, "ThinSearch")
      .def(nb::init<const Graph&, std::shared_ptr<Limits>>())
      .def("ask", [](ThinSearch& self, const IntsIn& vertices,
                     int depth) { self.ask(view(vertices), depth); })
      .def("advance", &ThinSearch::advance, WithoutGil())
      .def("order", [](ThinSearch& self) { return array_from([&] { return self.order(); }); })
      .def("obstacle", [](const ThinSearch& self) { return to_array(self.obstacle()); });
}

}  // namespace

void bind_exact(nb::module_& module) {
  module.attr("MAX_SEARCH_VERTICES") = kMaxSearchVertices;

  nb::class_<Search>(module, "Search")
      .def_prop_ro("heaviest", &Search::heaviest)
      .def(
          "advance",
          [](Search& search, Meter& meter, int threads) {
            search.is_large |= meter.left() > 20'000'000;
            return search.advance(meter, threads);
          },
          WithoutGil())
      .def("order",
           [](const Search& search) { return array_from([&] { return search.order(); }); });

  bind_group(module);
  bind_bottom_up(module);
  bind_thin(module);
  module.def("quick_forests", [](const std::vector<const Graph*>& graphs, int64_t allowance,
                                 std::shared_ptr<Limits> limits, Meter& meter) {
    auto [parents, ticks] =
        without_gil([&] { return quick_forests(graphs, allowance, limits, meter); });
    return std::pair(to_array(std::move(parents)), to_array(std::move(ticks)));
  });
  module.def(
      "top_down_search",
      [](const Graph& graph, int depth, const IntsIn& automorphisms,
         std::shared_ptr<Limits> limits) {
        return top_down_search(graph, depth, view(automorphisms), limits);
      },
      "graph"_a, "depth"_a, "automorphisms"_a, "limits"_a, WithoutGil());
}

}  // namespace td
