// One thread of the top-down search.
//
// For a connected graph that is not complete, td is the least |X| + max td(component) over minimal
// separators X (Deogun et al.). Such an X is the neighbourhood of two components. The search grows
// the smaller one, A, deciding for each vertex next to it whether it is in A or in X.
#pragma once

#include "exact/set_table.hpp"
#include "exact/subgraph_bounds.hpp"

namespace td {

template <int W>
struct Known {
  Bits<W> members;
  Bits<W> separator;     // the top of a tree of depth `upper`
  int16_t lower, upper;  // 0: nothing is known
};

template <int W>
class SeparatorSolver {
 public:
  using Set = Bits<W>;

  // Thrown when the meter runs out. The memo keeps what has been settled.
  struct Paused {};

  struct Branch {
    Set side, frontier, separator;  // A; its undecided neighbours; X so far
    Set barred;                     // not in A: every A with one of these has been tried
  };

  SeparatorSolver(const BitGraph<W>& graph, const std::vector<Ints>& automorphisms,
                  SetTable<Known<W>>& memo, Meter& meter)
      : graph_(graph), automorphisms_(automorphisms), memo_(memo), bounds_(graph), meter_(meter) {}

  // What the memo and the cheap bounds say about a connected set.
  std::optional<bool> quick_answer(const Set& set, int depth) {
    const int size = set.count();
    if (size <= depth || depth < 2) return size <= depth;
    meter_.spend(35 + 5 * W);
    Known<W> known = memo_.find(set);
    if (known.upper && known.upper <= depth) return true;
    if (known.lower > depth) return false;
    if (known.lower) return std::nullopt;
    const int lower = bounds_.lower(set, depth, meter_);
    // A set that fails this cheaply is seldom met again, and not worth the memory.
    if (lower > depth) return false;
    raise_lower(set, lower);
    return std::nullopt;
  }

  // Adds a branch for each vertex that can be the first in A. In the whole graph, one vertex of
  // each orbit is enough: an automorphism takes any A that meets the orbit to one that has it.
  void start(const Set& set, std::vector<Branch>& branches) const {
    Set barred;
    set.each([&](int v) {
      if (barred.has(v)) return;
      const Set around = graph_.rows[v] & set;
      branches.push_back({Set::of(v), around - barred, around & barred, barred});
      barred.add(v);
      if (set != graph_.all) return;
      for (const Ints& image : automorphisms_) barred.add(image[v]);
    });
  }

  // Works on one branch, and may add others. Returns the answer for `set` if that is now known.
  std::optional<bool> step(const Set& set, int depth, Branch branch,
                           std::vector<Branch>& branches) {
    auto& [side, frontier, separator, barred] = branch;
    if (meter_.exhausted()) throw Paused();
    meter_.spend(27 + 7 * W);
    const int room = depth - separator.count();
    if (room < 1) return std::nullopt;

    // X must also be the neighbourhood of a component that is no smaller than A. That component
    // lies within one of those beyond the frontier, and only neighbours of these can join X.
    Set eligible;
    Set rest = set - side - frontier - separator;
    for (const int least = side.count(); rest.count() >= least;) {
      Set touched;
      const Set other = graph_.take_component(rest, touched);
      const int size = other.count();
      meter_.spend(size * (3 + W / 4 + W * W / 40));
      if (separator.within(touched) && size >= least) eligible |= touched;
    }
    if (!eligible.any()) return std::nullopt;

    if (const Set forced = frontier - eligible; forced.any()) {
      branches.push_back(joined(set, branch, forced));
      return std::nullopt;
    }
    // A only grows from here, and so does X. Frontier vertices count for one or the other.
    if (2 * side.count() + frontier.count() > set.count() - separator.count()) return std::nullopt;
    if (!fits(side, room)) return std::nullopt;
    if (!frontier.any()) return try_separator(set, depth, separator, side);

    const int v = frontier.least();
    branches.push_back(joined(set, branch, Set::of(v)));
    frontier.remove(v);
    separator.add(v);
    branches.push_back(branch);
    return std::nullopt;
  }

 private:
  // The stack is memory too. Deeper than this, the search gives way as it does at the limit.
  struct Nested {
    explicit Nested(int& count) : nesting(count) {
      if (nesting == 100) throw std::bad_alloc();
      ++nesting;
    }
    ~Nested() { --nesting; }
    int& nesting;
  };

  Branch joined(const Set& set, Branch branch, const Set& vertices) const {
    Set around;
    vertices.each([&](int v) { around |= graph_.rows[v]; });
    branch.side |= vertices;
    around = ((around & set) | branch.frontier) - branch.side - branch.separator;
    return {branch.side, around - branch.barred, branch.separator | (around & branch.barred),
            branch.barred};
  }

  std::optional<bool> try_separator(const Set& set, int depth, const Set& separator,
                                    const Set& side) {
    const int room = depth - separator.count();
    std::vector<Set> open;
    for (Set rest = set - separator - side; rest.any();) {
      const Set part = graph_.take_component(rest);
      const std::optional<bool> answer = quick_answer(part, room);
      if (!answer) open.push_back(part);
      if (answer != false) continue;
      // A subgraph that is too deep by itself settles the whole set.
      if (room + 3 > depth && memo_.find(part).lower > depth) return false;
      return std::nullopt;
    }
    if (can_shift(set, separator, side, room)) return std::nullopt;
    std::sort(open.begin(), open.end(),
              [](const Set& a, const Set& b) { return a.count() < b.count(); });
    if (!std::all_of(open.begin(), open.end(), [&](const Set& part) { return fits(part, room); }))
      return std::nullopt;
    memo_.update(set, [&](Known<W>& known, bool) {
      if (!known.upper || depth < known.upper) {
        known.upper = depth;
        known.separator = separator;
      }
    });
    return true;
  }

  // If w in X has one neighbour x beyond A and X, and A has room for w, then X - w + x does as
  // well. Only a shift to a lower number counts, so some separator is left that cannot shift. The
  // orbits of `start` might skip just that one.
  bool can_shift(const Set& set, const Set& separator, const Set& side, int room) {
    const Set beyond = set - separator - side;
    if (beyond.count() < 2 || (set == graph_.all && !automorphisms_.empty())) return false;
    return separator.find([&](int w) {
      const Set exits = graph_.rows[w] & beyond;
      return exits.count() == 1 && exits.least() < w && fits(side | Set::of(w), room);
    });
  }

  bool fits(const Set& set, int depth) {
    if (const std::optional<bool> answer = quick_answer(set, depth)) return *answer;
    const Set twin = least_image(set);
    // Lower bounds pass on from a symmetric copy, and from the set without any one vertex.
    auto too_deep = [&](const Set& other) { return memo_.find(other).lower > depth; };
    meter_.spend((38 + 11 * W) * set.count());
    const bool is_refuted =
        too_deep(twin) || set.find([&](int v) { return too_deep(set - Set::of(v)); });
    if (!is_refuted && has_separator(set, depth)) return true;
    raise_lower(set, depth + 1);
    if (twin != set) raise_lower(twin, depth + 1);
    return false;
  }

  // Whether some separator is the top of a tree of this depth.
  bool has_separator(const Set& set, int depth) {
    const Nested nested(nesting_);
    std::vector<Branch> branches;
    start(set, branches);
    while (!branches.empty()) {
      const Branch branch = branches.back();
      branches.pop_back();
      const std::optional<bool> answer = step(set, depth, branch, branches);
      if (answer) return *answer;
    }
    return false;
  }

  Set least_image(const Set& set) {
    Set least = set;
    for (const Ints& automorphism : automorphisms_) {
      Set image;
      set.each([&](int v) { image.add(automorphism[v]); });
      least = std::min(least, image);
    }
    meter_.spend(automorphisms_.size() * set.count());
    return least;
  }

  void raise_lower(const Set& set, int lower) {
    memo_.update(set,
                 [&](Known<W>& known, bool) { known.lower = std::max<int>(known.lower, lower); });
  }

  const BitGraph<W>& graph_;
  const std::vector<Ints>& automorphisms_;
  SetTable<Known<W>>& memo_;
  SubgraphBounds<W> bounds_;
  Meter& meter_;
  int nesting_ = 0;
};

}  // namespace td
