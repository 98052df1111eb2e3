// The question "is the tree-depth of this connected graph at most k?", answered in slices of work.
#pragma once

#include <optional>
#include <stdexcept>

#include "base/graph.hpp"
#include "base/limits.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace td {

constexpr int kMaxSearchVertices = 2048;

class Search {
 public:
  // A search frees many small tables, which glibc would keep from the system.
  virtual ~Search() {
#ifdef __GLIBC__
    if (is_large) malloc_trim(0);
#endif
  }

  // Works until each thread has spent about the meter's allowance. No answer means "call again".
  // After the limits have expired, or an allocation has failed, the search must be dropped.
  virtual std::optional<bool> advance(Meter& meter, int threads) = 0;

  // After the answer yes: the vertices of such a tree, children first.
  virtual Ints order() const = 0;

  // The greatest load of a block so far, if it builds any. See heavy_parts.hpp.
  virtual int heaviest() const { return 0; }

  bool is_large = false;
};

// Makes Kind<W> for the first of the widths that holds the graph. Each width takes the compiler
// seconds, so a build that is only the fallback for old processors leaves out all but two.
template <class Base, template <int> class Kind, int W, int... Wider, class... Arguments>
std::unique_ptr<Base> make_search(const Graph& graph, Arguments... arguments) {
#ifdef FALLBACK_BUILD
  constexpr bool kIsBuilt = W == 2 || sizeof...(Wider) == 0;
#else
  constexpr bool kIsBuilt = true;
#endif
  if constexpr (kIsBuilt) {
    const int n = graph.size();
    if (n >= 1 && n <= 64 * W && largest_of(component_numbers(graph)) == 0) {
      return std::make_unique<Kind<W>>(graph, arguments...);
    }
  }
  if constexpr (sizeof...(Wider) > 0) {
    return make_search<Base, Kind, Wider...>(graph, arguments...);
  } else {
    static_assert(64 * W == kMaxSearchVertices);
    throw std::invalid_argument("a search needs a connected graph that fits its sets");
  }
}

}  // namespace td
