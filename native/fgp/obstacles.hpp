// Obstacles: connected sets whose tree-depth is known to be at least some value.
//
// td never rises on a subgraph or a minor, and td* is never below td. So an obstacle of depth k
// rules out td* < k for every state that holds it.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>

#include "fgp/word_graph.hpp"

namespace td {

// Looks in a connected set for an obstacle of this depth: a minor with least degree depth - 1,
// whose tree-depth is larger than that as its deepest vertex has all its neighbours above it.
inline Set dense_minor(const FullWordGraph& graph, Set set, int depth) {
  Set rows[64], members[64];
  uint8_t degrees[64];
  std::fill_n(degrees, 64, 255);
  int twice_edges = 0;
  for (Set rest = set; rest; rest &= rest - 1) {
    const int v = first_of(rest);
    rows[v] = graph.row(v) & set;
    members[v] = only(v);
    twice_edges += degrees[v] = count(rows[v]);
  }
  while (count(set) >= depth && twice_edges >= depth * (depth - 1)) {
    uint8_t least = 255;
    for (uint8_t degree : degrees) least = std::min(least, degree);
    if (least >= depth - 1) {
      Set obstacle = 0;
      for (; set; set &= set - 1) obstacle |= members[first_of(set)];
      return obstacle;
    }
    // Contract a vertex of least degree into the neighbour with which it loses the fewest edges.
    const int v = static_cast<uint8_t*>(std::memchr(degrees, least, 64)) - degrees;
    int choice = INT32_MAX;
    for (Set rest = rows[v]; rest; rest &= rest - 1) {
      const int u = first_of(rest);
      choice = std::min(choice, count(rows[u] & rows[v]) << 12 | degrees[u] << 6 | u);
    }
    const int u = choice & 63;
    const Set gained = rows[v] & ~rows[u] & ~only(u);
    for (Set rest = rows[v]; rest; rest &= rest - 1) {
      const int w = first_of(rest);
      rows[w] = (rows[w] ^ only(v)) | (gained >> w & 1) << u;
      degrees[w] = count(rows[w]);
    }
    rows[u] |= gained;
    degrees[u] = count(rows[u]);
    if (gained) members[u] |= members[v];
    twice_edges -= 2 * (least - count(gained));
    set ^= only(v);
    degrees[v] = 255;
  }
  return 0;
}

// The obstacles of one depth that were last of use. States asked in turn differ little.
class RecentObstacles {
 public:
  void add(Set obstacle) {
    sets_[next_] = obstacle;
    next_ = (next_ + 1) % kKept;
    size_ = std::max(size_, next_ ? next_ : kKept);
  }

  // Calls visit(obstacle) for those within `set`, the newest first, until it returns true.
  template <class Visit>
  bool any_within(Set set, Visit visit) const {
    for (int i = next_; i-- > 0;) {
      if (!(sets_[i] & ~set) && visit(sets_[i])) return true;
    }
    for (int i = size_; i-- > next_;) {
      if (!(sets_[i] & ~set) && visit(sets_[i])) return true;
    }
    return false;
  }

 private:
  static constexpr int kKept = 256;
  std::array<Set, kKept> sets_;
  int size_ = 0;
  int next_ = 0;
};

}  // namespace td
