#include "fgp/branching.hpp"

#include <array>

namespace td {
namespace {

// Y grows one component after another, in the order of their least vertices. Each neighbour of the
// growing component joins it or is put in Z, so a Y that cannot win is seen early.
class Brancher {
 public:
  Brancher(const FullWordGraph& graph, const CappedDepth& depth, BranchSizes sizes, int bound,
           Meter& meter)
      : graph_(graph), depth_(depth), sizes_(sizes), meter_(meter) {
    outcome.weight = bound;
  }

  // `done` holds the finished components, of which the largest has `largest` vertices. No vertex of
  // `barred` may join Y.
  void grow(Set done, int largest, Set part, Set barred) {
    meter_.spend(20);
    const Set y = done | part;
    const Set around = graph_.neighbours(y);
    const Set beyond = graph_.all() & ~y & ~around;
    const int size = count(y);
    largest = std::max(largest, count(part));
    // Q is all of Y but at most one component. Past |Q|, R_2 lies beyond N[Y] and is no smaller
    // than R_1. A larger Y would fail these sanity checks too.
    if (size > sizes_.max_y || size - largest > sizes_.max_q) return;
    if (count(beyond) < size - sizes_.max_q || meter_.expired()) return;
    // For b = 0 the path ends in a leaf, which has no neighbour in Q.
    if (!beyond) return;
    // Some part hangs below the last vertex of N(Y) on the path.
    const int final_size = std::min(sizes_.max_y, sizes_.max_q + count(beyond));
    if (std::max(count(around & barred), count(y | around) - final_size) + 1 >= outcome.weight) {
      return;
    }
    if (const Set undecided = around & ~barred) {
      grow(done, largest, part, barred | lowest(undecided));
      grow(done, largest, part | lowest(undecided), barred);
      return;
    }
    // More parts never lower the weight.
    if (weight_of(y) >= outcome.weight) return;
    try_both_cases(y);
    for (Set seeds = beyond & ~barred; seeds; seeds &= seeds - 1) {
      grow(y, largest, lowest(seeds), barred | (lowest(seeds) - 1));
    }
  }

  void try_both_cases(Set y) {
    if (count(y) <= sizes_.max_q) evaluate(graph_.all() & ~y, 1);
    const Set z = graph_.neighbours(y);
    if (graph_.all() & ~y & ~z && count(z) > sizes_.small) try_each_r1(y, z);
  }

  BranchingOutcome outcome;

 private:
  void try_each_r1(Set y, Set z) {
    int passed = 0;
    for (Set rest = y; rest;) {
      const Set r1 = graph_.first_component(rest);
      rest ^= r1;
      if (count(y ^ r1) <= sizes_.max_q && other_parts_agree(y, z, r1)) ++passed;
    }
    if (passed) evaluate(z, passed);
  }

  // Every R_j is at least as large as R_1, and has Z = N(R_j + Q) (Observation 2).
  bool other_parts_agree(Set y, Set z, Set r1) const {
    const Set needed = z & ~graph_.touched(y ^ r1);
    for (Set rest = graph_.all() & ~y & ~z; rest;) {
      const Set part = graph_.first_component(rest);
      if (count(part) < count(r1) || needed & ~graph_.touched(part)) return false;
      rest ^= part;
    }
    return true;
  }

  void evaluate(Set z, int branches) {
    outcome.branches += branches;
    if (count(z) >= outcome.weight) return;  // mu(sigma) >= |Z|
    const int weight = std::max(count(z), weight_of(graph_.all() & ~z));
    if (weight < outcome.weight) {
      outcome.weight = weight;
      outcome.path = z;
    }
  }

  // MOID as a sort, for the components of a set: the last vertex with a delay of h or more is at
  // position |those vertices|. A weight that does not beat the best may come out too small, but
  // never below the best.
  int weight_of(Set set) {
    std::array<std::pair<int, Set>, FullWordGraph::kMaxVertices> parts;
    int part_count = 0;
    for (Set rest = set; rest;) {
      const Set part = graph_.first_component(rest);
      const Set neighbours = graph_.neighbours(part);
      const int cap = outcome.weight - count(neighbours);
      const int height = depth_(part, cap);
      if (height >= cap) return outcome.weight;
      parts[part_count++] = {height, neighbours};
      rest ^= part;
    }
    std::sort(parts.begin(), parts.begin() + part_count, std::greater());
    int weight = 0;
    Set delayed = 0;
    for (const auto& [height, neighbours] : std::span(parts.data(), part_count)) {
      delayed |= neighbours;
      weight = std::max(weight, count(delayed) + height);
    }
    return weight;
  }

  const FullWordGraph& graph_;
  const CappedDepth& depth_;
  const BranchSizes sizes_;
  Meter& meter_;
};

}  // namespace

BranchingOutcome branch(const FullWordGraph& graph, const CappedDepth& depth, BranchSizes sizes,
                        int first, int bound, Meter& meter) {
  if (first < 0 || first > graph.size()) throw std::invalid_argument("vertex out of range");
  Brancher brancher(graph, depth, sizes, bound, meter);
  if (first == graph.size()) {
    brancher.try_both_cases(0);
  } else {
    brancher.grow(0, 0, only(first), only(first) - 1);
  }
  brancher.outcome.complete = !meter.expired();
  return brancher.outcome;
}

}  // namespace td
