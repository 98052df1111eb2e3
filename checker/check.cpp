// Checks a claim about the tree-depth of a graph. It needs nothing but the standard library:
//
//   c++ -std=c++20 -O3 -march=native -pthread check.cpp -o check
//   ./check GRAPH CERTIFICATE [THREADS [GIGABYTES]]
//
// THE CLAIM
//
// A certificate holds a tree, a lower bound k + 1, a connected minor of the graph, and some
// automorphisms of that minor. The tree proves the upper bound. A minor has no greater tree-depth
// than its graph, so for the lower bound it is enough that the minor has no *ranking*: no ranks
// from 1 to k such that every path between two vertices of equal rank passes a higher one.
//
// In version 2, the minor has no automorphisms. It is cut into connected *parts*, each with a
// *floor*. The program first shows that no part has a ranking with ranks below its floor only. Then
// it contracts each part to one vertex. A ranking of the minor would give one of that smaller minor
// in which no vertex is below its floor: let each part take the highest rank in it. If two parts
// had the same rank, and a path between them with no higher one, so would their highest vertices.
//
// So from here on a ranking must keep each vertex at its floor or above. In version 1, and within
// a part, all floors are 1.
//
// There are two searches for a ranking, and a certificate names the one to use. That of version 1
// is the first. Whoever checks a certificate need read only its search.
//
// THE PROOF FROM THE BOTTOM
//
// Suppose that the minor, of n vertices, has a ranking. Give the vertices positive costs that the
// automorphisms keep. Call a ranking *best* if it has the least total cost at rank k, then at rank
// k - 1, and so on. A *block* of height h is a component S of the vertices with ranks up to h, in a
// best ranking. An automorphism takes a best ranking to a best one, and so a block to a block.
// The *boundary* N(S) is the set of vertices outside S that have a neighbour in it.
//
// Fact 1. |N(S)| <= k - h.
//   A vertex of N(S) has a rank above h, or it would belong to S. Any two are joined through S, by
//   a path that passes no higher rank. So their ranks differ.
//
// Fact 2. S is a block of height h - 1 too, or else it has one vertex of rank h, its *root*. The
// components of S - root, its *children*, are then blocks of height h - 1. If h is above the root's
// floor, there is one.
//   Two vertices of rank h would be joined within S. A root without children has only neighbours of
//   higher rank. So its floor would do for it, and be better.
//
// Fact 3. Call w in N(S) *movable* if it has no neighbour outside S + N(S), or just one, x, which
// is cheaper. Then S + w has no ranking up to h.
//   Suppose that it has. Use that ranking on S + w, and give x the old rank r of w if that is
//   higher than its own. All the neighbours of S + w then lie above it. A path through w passes x,
//   which now has at least the rank r, or else it could go through S in place of w. So this is a
//   ranking. It costs less at rank r and the same above, so it is better than a best one.
//
// The *load* of a set C is 2 |C| + |N(C)|. Fix a limit L >= n, and call C *heavy* if its load is
// more than L. Two sets that neither meet nor touch have loads of at most 2n together, so at most
// one of them is heavy.
//
// Fact 4. Let S be a minimal heavy block, or lie in one. Then taking out S, N(S) and at most
// k - h - |N(S)| *spare* vertices leaves no heavy component.
//   Take out S and the roots of the blocks around it. There are at most k - h of those, and they
//   include N(S). The components that are left are blocks. Each lies strictly inside the minimal
//   heavy block, or neither meets nor touches it. So none is heavy.
//
// For each height in turn, the program *builds* sets as in fact 2, one for each orbit. It *keeps*
// those that do not contradict facts 1, 3 and 4, and builds the next height from them.
//
// - If L >= 2n, nothing is heavy, and by induction on the height it keeps every block. The whole
//   minor is a block of height k, so it finds that.
// - If L < 2n, the whole minor is heavy, so a best ranking has a minimal heavy block. By the same
//   induction it keeps every block inside that one, and so it builds a heavy set.
//
// So if it comes to a height with no set to keep and no floor above it, and has built no heavy set,
// there is no ranking. If it has built a heavy set, it starts again with a greater L.
//
// THE PROOF FROM THE TOP
//
// Say that a set *fits in* d if it has a ranking up to d. An *obstacle* is a set O with a bound b,
// such that O does not fit in b - 1. A *separator* of a connected set S leaves at least two
// components. It is *minimal* if it holds no smaller one. Each of its vertices then touches each of
// those components, or it would not be needed.
//
// Let S be connected, with the highest floor F, and let it fit in d. Take out its one vertex of the
// highest rank, again and again, until the rest is empty or falls apart. Call those vertices T.
// They may as well have the ranks from d down to some r, and what is left fits in r - 1.
//
// Fact 5. If r < F, at most d - r + 1 vertices have a floor of r or more. And without any one
// vertex of the floor F, the rest of S fits in d - 1.
//   All those vertices are in T. The ranks of T may go in the order of its floors.
//
// Fact 6. If r >= F, then either |S| <= d - F + 1, or S has a minimal separator X of at most
// d - F + 1 vertices whose components fit in d - |X|. For each obstacle in S, at most d - b
// vertices of X lie outside O.
//   T has at most d - F + 1 vertices, and is S or a separator. Its ranks may go in any order, so
//   let a minimal separator X in it have the highest. Of those, let the vertices of O have the
//   lowest. Then O fits in d - |X - O|.
//
// The program tries all that these two facts allow. If none of it works, S is an obstacle.
//
// WHAT TO CHECK IN THE CODE
//
// From the bottom: that no set is missed, and that every set built at height h has a ranking up to
// h, which fact 3 relies on. From the top: that no minimal separator is missed.
//
// The parts below are the limits of a run, sets of vertices, groups, the table of sets, an index of
// them, the test of fact 4, the two searches, the certificate, and the command.
#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <deque>
#include <fstream>
#include <functional>
#include <future>
#include <iostream>
#include <map>
#include <mutex>
#include <numeric>
#include <optional>
#include <queue>
#include <set>
#include <span>
#include <sstream>
#include <stdexcept>
#include <string>
#include <thread>
#include <vector>

namespace checker {

using std::vector;
using Numbers = vector<int>;
using Permutation = vector<int>;      // the image of each vertex
using Graph = vector<std::set<int>>;  // the neighbours of each vertex

// Refuses the certificate, unless something holds.
inline void require(bool holds, const char* fault) {
  if (!holds) throw std::invalid_argument(fault);
}

// ---- The limits of a run ------------------------------------------------------------------------

// The sets of one height are parted into so many buckets, which the threads share out.
constexpr int kBuckets = 4093;

struct Run {
  int threads = 1;
  double most_bytes = 1e18;
  // With more images of the kept sets than this, siblings are grown and not looked up in an index.
  double most_images = 3e7;
  // The first L, for each vertex. A lower one drops more sets, and fails more often.
  double first_limit = 1.05;
  // For a test of the induction: it is told of every set that is kept.
  std::function<void(int limit, int height, const Numbers& members)> on_kept;

  // Other threads may stop the run, and look at its progress.
  std::atomic<bool> is_stopped = false;
  std::atomic<int64_t> height = 0;
  std::atomic<int64_t> sets = 0;
  std::atomic<int64_t> next_bucket = 0;
  std::atomic<int64_t> bytes = 0;

  // A run that ends here has decided nothing.
  void poll() const {
    if (is_stopped || bytes > most_bytes) throw std::bad_alloc();
  }

  // Calls body(bucket) once for each bucket, on all threads. An error in any is thrown again.
  void for_buckets(auto body) {
    next_bucket = 0;
    auto work = [&] {
      for (int bucket = next_bucket++; bucket < kBuckets; bucket = next_bucket++) {
        poll();
        body(bucket);
      }
    };
    vector<std::future<void>> workers;
    for (int i = 0; i < threads; ++i) workers.push_back(std::async(std::launch::async, work));
    for (auto& worker : workers) worker.get();
  }
};

// ---- Sets of vertices ---------------------------------------------------------------------------

// One bit for each of up to 64 * Words vertices.
template <int Words>
struct Set {
  std::array<uint64_t, Words> words = {};

  static Set of(int v) {
    Set set;
    set.add(v);
    return set;
  }

  void add(int v) { words[v / 64] |= uint64_t{1} << (v % 64); }
  bool has(int v) const { return (words[v / 64] >> (v % 64)) & 1; }

  [[gnu::always_inline]] Set operator|(Set other) const {
    for (int i = 0; i < Words; ++i) other.words[i] |= words[i];
    return other;
  }

  [[gnu::always_inline]] Set operator&(Set other) const {
    for (int i = 0; i < Words; ++i) other.words[i] &= words[i];
    return other;
  }

  [[gnu::always_inline]] Set operator-(Set other) const {
    for (int i = 0; i < Words; ++i) other.words[i] = words[i] & ~other.words[i];
    return other;
  }

  [[gnu::always_inline]] bool is_empty() const {
    uint64_t all = 0;
    for (uint64_t word : words) all |= word;
    return all == 0;
  }

  [[gnu::always_inline]] bool meets(const Set& other) const { return !(*this & other).is_empty(); }

  bool operator==(const Set& other) const {
    uint64_t differences = 0;
    for (int i = 0; i < Words; ++i) differences |= words[i] ^ other.words[i];
    return differences == 0;
  }

  bool operator<(const Set& other) const { return words < other.words; }

  int size() const {
    int count = 0;
    for (uint64_t word : words) count += std::popcount(word);
    return count;
  }

  // The least vertex of a set that is not empty.
  int first() const {
    int i = 0;
    while (i < Words - 1 && words[i] == 0) ++i;
    return 64 * i + std::countr_zero(words[i]);
  }

  // Calls visit(v) for each vertex, in ascending order.
  void each(auto visit) const {
    for (int i = 0; i < Words; ++i) {
      for (uint64_t rest = words[i]; rest != 0; rest &= rest - 1) {
        visit(64 * i + std::countr_zero(rest));
      }
    }
  }

  Set image(const Permutation& permutation) const {
    Set result;
    each([&](int v) { result.add(permutation[v]); });
    return result;
  }
};

// A set with its boundary.
template <int Words>
struct Piece {
  Set<Words> members;
  Set<Words> boundary;
};

template <int Words>
struct Minor {
  using Vertices = Set<Words>;

  Minor(const Graph& graph, const Numbers& given_floors)
      : n(graph.size()), neighbours(n), floors(given_floors) {
    for (int v = 0; v < n; ++v) {
      all.add(v);
      for (int u : graph[v]) neighbours[v].add(u);
    }
  }

  Piece<Words> piece_of(const Vertices& set) const {
    Vertices near;
    set.each([&](int v) { near = near | neighbours[v]; });
    return {set, near - set};
  }

  int n;
  Vertices all;
  vector<Vertices> neighbours;
  Numbers floors;
};

// ---- Groups -------------------------------------------------------------------------------------

// The group that some permutations generate, by the method of Schreier and Sims in Knuth's form.
//
// Call the elements that fix all the vertices before b the *stage* b. For each v that one of them
// takes to b, `moves_[b][v]` is such an element. So every element of stage b is one of those moves,
// followed by an element of stage b + 1.
class Group {
 public:
  Group(int n, const vector<Permutation>& given) : generators_(n + 1), moves_(n) {
    Permutation identity(n);
    std::iota(identity.begin(), identity.end(), 0);
    for (int b = 0; b < n; ++b) moves_[b][b] = identity;
    for (const Permutation& g : given) add(0, g);
    for (int b = 0; b < n; ++b) {
      if (moves_[b].size() > 1) base_.push_back(b);
      order_ *= moves_[b].size();
    }
  }

  double order() const { return order_; }
  const vector<Permutation>& generators() const { return generators_[0]; }

  // One image that is the same for the whole orbit of a set.
  //
  // Stage by stage, it tries every move, and goes on with the images that hold b, or with all if
  // none does. Later stages fix b. So it ends with exactly those images of the set that hold the
  // earliest vertices of the base, and it takes the greatest of them.
  template <int Words>
  Set<Words> canonical(const Set<Words>& set) const {
    if (base_.empty()) return set;
    vector<Set<Words>> images = {set};
    vector<Set<Words>> moved;
    for (int b : base_) {
      move_all(images, b, /*must_hold_b=*/true, moved);
      if (moved.empty()) move_all(images, b, /*must_hold_b=*/false, moved);
      std::sort(moved.begin(), moved.end());
      images.assign(moved.begin(), std::unique(moved.begin(), moved.end()));
      moved.clear();
    }
    return images.back();
  }

 private:
  static Permutation after(const Permutation& second, Permutation first) {
    for (int& v : first) v = second[v];
    return first;
  }

  static Permutation inverse(const Permutation& g) {
    Permutation result(g.size());
    for (int v = 0; v < std::ssize(g); ++v) result[g[v]] = v;
    return result;
  }

  template <int Words>
  void move_all(const vector<Set<Words>>& sets, int b, bool must_hold_b,
                vector<Set<Words>>& moved) const {
    for (const auto& [v, move] : moves_[b]) {
      for (const Set<Words>& set : sets) {
        if (set.has(v) || !must_hold_b) moved.push_back(set.image(move));
      }
    }
  }

  // Whether the moves so far lead g, which is of this stage, back to the identity.
  bool is_known(int stage, Permutation g) const {
    for (int b = stage; b < std::ssize(g); ++b) {
      if (g[b] == b) continue;
      if (!moves_[b].contains(g[b])) return false;
      g = after(moves_[b].at(g[b]), g);
    }
    return true;
  }

  // Makes g a generator of stage b, and follows it from every place that b is known to reach.
  void add(int b, const Permutation& g) {
    if (is_known(b, g)) return;
    generators_[b].push_back(g);
    const std::map<int, Permutation> moves_so_far = moves_[b];
    for (const auto& [v, move] : moves_so_far) reach(b, after(g, inverse(move)));
  }

  // Either g takes b to a new place, or a known move turns it into an element of the next stage.
  void reach(int b, const Permutation& g) {
    if (moves_[b].contains(g[b])) {
      add(b + 1, after(moves_[b][g[b]], g));
      return;
    }
    moves_[b][g[b]] = inverse(g);
    for (size_t i = 0; i < generators_[b].size(); ++i) reach(b, after(generators_[b][i], g));
  }

  vector<vector<Permutation>> generators_;  // of each stage
  vector<std::map<int, Permutation>> moves_;
  Numbers base_;  // the stages with a choice of moves
  double order_ = 1;
};

// ---- The table of sets --------------------------------------------------------------------------

// The sets that are being built, and those that were kept at the height below. A hash only chooses
// the bucket. Within it, the sets are sorted, and compared in full.
template <int Words>
class Table {
 public:
  using Vertices = Set<Words>;

  explicit Table(Run& run) : run_(run), buckets_(kBuckets) {}

  // Several threads may call this at once.
  void add_built(const Vertices& set) {
    Bucket& bucket = buckets_[bucket_of(set)];
    const std::lock_guard lock(bucket.lock);
    const bool must_grow = bucket.built.size() == bucket.built.capacity();
    if (must_grow) run_.bytes += 2 * bucket.built.size() * sizeof(set);
    bucket.built.push_back(set);
    if (bucket.built.size() > 2 * bucket.sorted + 16) bucket.sort_built();
  }

  // Ends a height: the built sets that are wanted take the place of the kept ones.
  void keep_if(auto is_wanted) {
    run_.for_buckets([&](int i) {
      buckets_[i].sort_built();
      buckets_[i].kept.clear();
    });
    run_.for_buckets([&](int i) {
      for (const Vertices& set : buckets_[i].built) {
        if (is_wanted(set)) buckets_[i].kept.push_back(set);
      }
    });
    for (Bucket& bucket : buckets_) {
      bucket.built = vector<Vertices>();
      bucket.sorted = 0;
    }
  }

  // Only the test of `keep_if` may ask this, since the built sets are all sorted then.
  bool is_built(const Vertices& set) const {
    const vector<Vertices>& built = buckets_[bucket_of(set)].built;
    return std::binary_search(built.begin(), built.end(), set);
  }

  bool is_kept(const Vertices& set) const {
    const vector<Vertices>& kept = buckets_[bucket_of(set)].kept;
    return std::binary_search(kept.begin(), kept.end(), set);
  }

  void each_kept(auto visit) const {
    for (const Bucket& bucket : buckets_) {
      for (const Vertices& set : bucket.kept) visit(set);
    }
  }

  void each_kept_on_all_threads(auto visit) const {
    run_.for_buckets([&](int i) {
      for (const Vertices& set : buckets_[i].kept) visit(set);
    });
  }

 private:
  struct Bucket {
    std::mutex lock;
    vector<Vertices> built;
    size_t sorted = 0;  // so many of those, from the first, are in order and distinct
    vector<Vertices> kept;

    void sort_built() {
      std::sort(built.begin() + sorted, built.end());
      std::inplace_merge(built.begin(), built.begin() + sorted, built.end());
      built.erase(std::unique(built.begin(), built.end()), built.end());
      sorted = built.size();
    }
  };

  static int bucket_of(const Vertices& set) {
    uint64_t hash = 0;
    for (uint64_t word : set.words) {
      hash = (hash + word) * 0xd6e8feb86659fd93;
      hash ^= hash >> 32;
    }
    return hash % kBuckets;
  }

  Run& run_;
  vector<Bucket> buckets_;
};

// ---- An index of pieces -------------------------------------------------------------------------

// Pieces, parted in two again and again. Each part knows what its pieces have in common, so that a
// search can pass over it. How they are parted only decides the speed.
template <int Words>
class Index {
 public:
  // There is at least one piece. They are put in another order.
  Index(std::span<Piece<Words>> pieces, const Run& run) : pieces_(pieces), common_(pieces[0]) {
    for (const Piece<Words>& piece : pieces) {
      common_.members = common_.members & piece.members;
      common_.boundary = common_.boundary & piece.boundary;
      any_boundary_ = any_boundary_ | piece.boundary;
    }
    run.poll();
    if (pieces.size() <= kLeafSize) return;
    const size_t middle = partition();
    parts_.reserve(2);
    parts_.emplace_back(pieces.first(middle), run);
    parts_.emplace_back(pieces.subspan(middle), run);
  }

  // Adds each piece to `found` for which fits(piece, piece.boundary) holds. That test must go on
  // holding if its first argument loses vertices, or its second gains some.
  void find(const auto& fits, vector<Piece<Words>>& found) const {
    for (const Index& part : parts_) {
      if (fits(part.common_, part.any_boundary_)) part.find(fits, found);
    }
    if (!parts_.empty()) return;
    for (const Piece<Words>& piece : pieces_) {
      if (fits(piece, piece.boundary)) found.push_back(piece);
    }
  }

 private:
  static constexpr size_t kLeafSize = 12;
  static constexpr size_t kSamples = 12;

  // Puts the pieces first that have some frequent vertex in their boundary. Returns how many those
  // are, or half of all if one part would be empty.
  size_t partition() {
    std::array<uint8_t, 64 * Words> counts = {};
    for (size_t i = 0; i < kSamples; ++i) {
      const Piece<Words>& sample = pieces_[i * pieces_.size() / kSamples];
      (sample.boundary - common_.boundary).each([&](int v) { ++counts[v]; });
    }
    const int frequent = std::max_element(counts.begin(), counts.end()) - counts.begin();
    auto has_it = [frequent](const Piece<Words>& piece) { return piece.boundary.has(frequent); };
    const size_t middle = std::partition(pieces_.begin(), pieces_.end(), has_it) - pieces_.begin();
    const bool is_one_sided = middle == 0 || middle == pieces_.size();
    return is_one_sided ? pieces_.size() / 2 : middle;
  }

  std::span<Piece<Words>> pieces_;
  Piece<Words> common_;      // what is among the members, or in the boundary, of all of them
  Set<Words> any_boundary_;  // what is in the boundary of any
  vector<Index> parts_;      // two, or none
};

// ---- The test of fact 4 -------------------------------------------------------------------------

template <int Words>
class HeavyTest {
 public:
  using Vertices = Set<Words>;

  HeavyTest(const Minor<Words>& minor, int limit) : minor_(minor), limit_(limit) {}

  // Whether `rest` has a heavy component, whichever `spare` vertices are taken out. The `safe` ones
  // stay. Only the answer yes drops a set, so only that has to be right.
  //
  // Take a heavy component, and a spanning tree of it. Taking out a vertex cuts at most the load of
  // its subtree off from the root. So if taking out `spare` vertices leaves nothing heavy, one of
  // them has a subtree with more than its share of the *slack*: the load that may be lost. Each
  // such vertex is tried. If taking it out does not help, it is safe from then on.
  bool stays_heavy(const Vertices& rest, int spare, Vertices safe = {}) const {
    // A set and its boundary have at most n vertices, so its load is at most its size plus n.
    if (rest.size() + minor_.n <= limit_) return false;
    // Any root will do. A safe one need not be tried below.
    const int root = rest.meets(safe) ? (rest & safe).first() : rest.first();
    SpanningTree tree;
    span(root, rest, /*with_parents=*/spare > 0, tree);
    const int slack = 2 * tree.size + tree.piece.boundary.size() - limit_ - 1;
    if (slack < 0) return stays_heavy(rest - tree.piece.members, spare, safe);
    if (spare == 0) return true;
    const PerVertex loads = loads_of_subtrees(tree);
    for (int i = 0; i < tree.size; ++i) {
      const int v = tree.top_down[i];
      if (safe.has(v) || loads[v] * spare <= slack) continue;
      if (!stays_heavy(tree.piece.members - Vertices::of(v), spare - 1, safe)) return false;
      safe.add(v);
    }
    return true;
  }

 private:
  using PerVertex = std::array<int, 64 * Words>;

  struct SpanningTree {
    Piece<Words> piece;
    int size = 0;
    PerVertex top_down;  // its vertices, each after its parent
    PerVertex parents;
  };

  // Searches the root's component of `rest`, breadth first.
  void span(int root, const Vertices& rest, bool with_parents, SpanningTree& tree) const {
    Vertices reached;
    Vertices near;
    Vertices layer = Vertices::of(root);
    int size = 0;
    while (!layer.is_empty()) {
      layer.each([&](int v) {
        near = near | minor_.neighbours[v];
        tree.top_down[size] = v;
        ++size;
      });
      if (with_parents && !reached.is_empty()) {
        layer.each([&](int v) { tree.parents[v] = (minor_.neighbours[v] & reached).first(); });
      }
      reached = reached | layer;
      layer = (near & rest) - reached;
    }
    tree.piece = {reached, near - reached};
    tree.size = size;
  }

  // A vertex of the tree counts 2. One of its boundary counts 1, at one of its neighbours.
  PerVertex loads_of_subtrees(const SpanningTree& tree) const {
    const Vertices& members = tree.piece.members;
    PerVertex loads;
    loads.fill(2);
    tree.piece.boundary.each([&](int w) { ++loads[(minor_.neighbours[w] & members).first()]; });
    for (int i = tree.size - 1; i > 0; --i) {
      const int v = tree.top_down[i];
      loads[tree.parents[v]] += loads[v];
    }
    return loads;
  }

  const Minor<Words>& minor_;
  const int limit_;
};

// ---- The search from the bottom -----------------------------------------------------------------

// All the heights, for one limit L.
template <int Words>
class Search {
 public:
  Search(const Minor<Words>& minor, const Group& group, int k, int limit, Run& run)
      : minor_(minor),
        group_(group),
        k_(k),
        limit_(limit),
        run_(run),
        heavy_test_(minor, limit),
        table_(run) {
    // An automorphism keeps both the degree and the orbit.
    for (int v = 0; v < minor.n; ++v) {
      const int orbit = group.canonical(Vertices::of(v)).first();
      costs_.push_back((minor.n - minor.neighbours[v].size()) * minor.n + orbit);
    }
  }

  // Returns false if it comes to a height with no set to keep, and no floor above it.
  bool finds_ranking() {
    const int highest_floor = *std::max_element(minor_.floors.begin(), minor_.floors.end());
    run_.sets = 0;
    run_.bytes = 0;
    for (height_ = 1;; ++height_) {
      run_.height = height_;
      minor_.all.each([&](int v) {
        if (minor_.floors[v] == height_) add(minor_.piece_of(Vertices::of(v)));
      });
      table_.each_kept_on_all_threads([&](const Vertices& set) { build_on(minor_.piece_of(set)); });
      table_.keep_if([&](const Vertices& set) { return may_be_block(minor_.piece_of(set)); });
      const int64_t count = survey_kept();
      if (count == 0 && height_ >= highest_floor) return false;
      if (count == 0) continue;
      // All other vertices can then have ranks of their own, above the largest set.
      if (minor_.n - largest_ <= k_ - height_ && height_ >= highest_floor) return true;
      run_.sets += count;
      run_.bytes = 2 * count * sizeof(Vertices);
      index_kept(count);
    }
  }

  // The greatest load of a set that was built.
  int heaviest() const { return heaviest_; }

 private:
  using Vertices = Set<Words>;
  using Pieces = vector<Piece<Words>>;

  // Builds every set of this height whose child with the largest boundary is `first`, and `first`
  // itself. By fact 2 that misses no orbit: in some image of a block, that child is a kept set.
  void build_on(const Piece<Words>& first) {
    const Pieces siblings = index_ ? siblings_from_index(first) : siblings_by_growing(first);
    add(first);
    Pieces near_root;
    first.boundary.each([&](int root) {
      if (minor_.floors[root] > height_) return;
      near_root.clear();
      for (const Piece<Words>& sibling : siblings) {
        if (sibling.boundary.has(root)) near_root.push_back(sibling);
      }
      complete(root, first, {}, near_root);
    });
  }

  // By fact 1, the boundaries of all the children hold at most this many vertices, with the root.
  int most_around_children() const { return k_ - height_ + 1; }

  // A sibling is an image of a kept set. It neither meets nor touches `first`, and has the root in
  // its boundary too. That boundary is no larger, and adds only as much as there is room for.
  Pieces siblings_from_index(const Piece<Words>& first) const {
    const int size = first.boundary.size();
    const int room = most_around_children() - size;
    const Vertices taken = first.members | first.boundary;
    auto fits = [&](const Piece<Words>& piece, const Vertices& any_boundary) {
      return (piece.boundary - first.boundary).size() <= room && !piece.members.meets(taken) &&
             any_boundary.meets(first.boundary) && piece.boundary.size() <= size;
    };
    Pieces siblings;
    index_->find(fits, siblings);
    return siblings;
  }

  struct Growing {
    const Piece<Words>& first;
    Vertices barred;  // every sibling with one of these has been found
    Pieces siblings;
  };

  // The same without an index. Each sibling is grown from its least vertex next to N(first).
  Pieces siblings_by_growing(const Piece<Words>& first) const {
    Growing growing{first, {}, {}};
    const int room = most_around_children() - first.boundary.size();
    const Vertices seeds = minor_.piece_of(first.members | first.boundary).boundary;
    seeds.each([&](int seed) {
      grow({Vertices::of(seed), minor_.neighbours[seed]}, {}, room, growing);
      growing.barred.add(seed);
    });
    return std::move(growing.siblings);
  }

  // Each neighbour of `part` outside N(first) either joins it, or is `cut`: it stays in its
  // boundary. There is `room` to cut so many more. No kept set has more than `largest_` members.
  void grow(Piece<Words> part, const Vertices& cut, int room, Growing& growing) const {
    run_.poll();
    const Vertices& first_boundary = growing.first.boundary;
    while (true) {
      const Vertices open = part.boundary - first_boundary - cut;
      const Vertices must_be_cut = open & growing.barred;
      const int may_join = largest_ - part.members.size();
      if (may_join < 0 || open.size() > room + may_join || must_be_cut.size() > room) return;
      if ((part.boundary - open).size() > first_boundary.size()) return;
      if (open.is_empty()) break;
      const int v = must_be_cut.is_empty() ? open.first() : must_be_cut.first();
      if (room > 0) grow(part, cut | Vertices::of(v), room - 1, growing);
      if (growing.barred.has(v)) return;
      part.members = part.members | Vertices::of(v);
      part.boundary = (part.boundary | minor_.neighbours[v]) - part.members;
    }
    if (table_.is_kept(group_.canonical(part.members))) growing.siblings.push_back(part);
  }

  // `chosen` is some children together. Each further neighbour of the root is in a further child,
  // or else in the boundary. Those of the latter that touch no child, and have a floor below this
  // height, are `alone`. One of them would fit in as one more child, so by fact 3 it must not be
  // movable.
  void complete(int root, Piece<Words> chosen, Vertices alone, const Pieces& siblings) {
    run_.poll();
    while (chosen.boundary.size() <= most_around_children()) {
      const Vertices taken = chosen.members | chosen.boundary;
      const Vertices open = minor_.neighbours[root] - taken;
      if (open.is_empty()) {
        const Vertices top = Vertices::of(root);
        const Piece<Words> whole{chosen.members | top, chosen.boundary - top};
        if (movable_among(alone, whole).is_empty()) add(whole);
        return;
      }
      const int v = open.first();
      for (const Piece<Words>& child : siblings) {
        if (!child.members.has(v) || child.members.meets(taken)) continue;
        const Piece<Words> more{chosen.members | child.members, chosen.boundary | child.boundary};
        complete(root, more, alone - child.boundary, siblings);
      }
      chosen.boundary = chosen.boundary | Vertices::of(v);
      if (minor_.floors[v] >= height_) continue;
      // If no further child can touch v, it would stay alone, and be movable.
      if ((minor_.neighbours[v] - taken).is_empty()) return;
      alone = alone | Vertices::of(v);
    }
  }

  // Facts 1 and 4, as far as they are cheaper than storing the set.
  void add(const Piece<Words>& piece) {
    const int spare = spare_of(piece);
    if (spare < 0 || (spare == 0 && leaves_heavy_component(piece))) return;
    note_load(2 * piece.members.size() + piece.boundary.size());
    table_.add_built(group_.canonical(piece.members));
  }

  // Facts 3 and 4, once all the sets of this height are built.
  bool may_be_block(const Piece<Words>& piece) const {
    bool can_take_one_in = false;
    movable_among(piece.boundary, piece).each([&](int w) {
      if (can_take_one_in) return;
      can_take_one_in = table_.is_built(group_.canonical(piece.members | Vertices::of(w)));
    });
    if (can_take_one_in) return false;
    // With more spare vertices, the test takes longer than it saves.
    const int spare = spare_of(piece);
    const bool is_worth_testing = spare == 1 || spare == 2;
    return !(is_worth_testing && leaves_heavy_component(piece));
  }

  Vertices movable_among(const Vertices& candidates, const Piece<Words>& piece) const {
    Vertices movable;
    candidates.each([&](int w) {
      const Vertices beyond = minor_.neighbours[w] - piece.members - piece.boundary;
      const bool has_one_cheaper = beyond.size() == 1 && costs_[beyond.first()] < costs_[w];
      if (beyond.is_empty() || has_one_cheaper) movable.add(w);
    });
    return movable;
  }

  int spare_of(const Piece<Words>& piece) const { return k_ - height_ - piece.boundary.size(); }

  bool leaves_heavy_component(const Piece<Words>& piece) const {
    return heavy_test_.stays_heavy(minor_.all - piece.members - piece.boundary, spare_of(piece));
  }

  // Raises `heaviest_` to this, which other threads may be raising too.
  void note_load(int load) {
    int known = heaviest_;
    while (known < load) heaviest_.compare_exchange_weak(known, load);
  }

  // Returns how many sets were kept, and notes the size of the largest.
  int64_t survey_kept() {
    int64_t count = 0;
    largest_ = 0;
    table_.each_kept([&](const Vertices& set) {
      ++count;
      largest_ = std::max(largest_, set.size());
      if (run_.on_kept) tell_listener(set);
    });
    return count;
  }

  void tell_listener(const Vertices& set) const {
    Numbers members;
    set.each([&](int v) { members.push_back(v); });
    run_.on_kept(limit_, height_, members);
  }

  // Puts all the images of the kept sets in the index, unless a group makes them too many.
  void index_kept(int64_t count) {
    index_.reset();
    images_ = Pieces();
    const double most_images = count * group_.order();
    if (group_.order() > 1 && most_images > run_.most_images) return;
    run_.bytes += int64_t(3 * most_images * sizeof(Piece<Words>));
    run_.poll();
    images_.reserve(size_t(most_images));
    table_.each_kept([&](const Vertices& set) { list_images(set); });
    index_.emplace(images_, run_);
  }

  void list_images(const Vertices& set) {
    run_.poll();
    std::set<Vertices> seen = {set};
    images_.push_back(minor_.piece_of(set));
    for (size_t next = images_.size() - 1; next < images_.size(); ++next) {
      for (const Permutation& g : group_.generators()) {
        const Vertices image = images_[next].members.image(g);
        const bool is_new = seen.insert(image).second;
        if (is_new) images_.push_back(minor_.piece_of(image));
      }
    }
  }

  const Minor<Words>& minor_;
  const Group& group_;
  const int k_;
  const int limit_;
  Run& run_;
  const HeavyTest<Words> heavy_test_;
  Numbers costs_;

  int height_ = 0;   // of the sets that are being built
  int largest_ = 0;  // the size of the largest set that was kept at the height below
  std::atomic<int> heaviest_ = 0;
  Table<Words> table_;
  Pieces images_;
  std::optional<Index<Words>> index_;  // of `images_`
};

// Whether the minor has no ranking up to k.
template <int Words>
bool refutes_from_bottom(const Minor<Words>& minor, const Group& group, int k, Run& run) {
  const int n = minor.n;
  int limit = std::max<int>(n, run.first_limit * n);
  while (true) {
    Search<Words> search(minor, group, k, limit, run);
    if (search.finds_ranking()) return false;
    if (search.heaviest() <= limit) return true;
    // Any greater limit is sound. One that is far above n drops too little to be worth a guess.
    const bool is_worth_a_guess = search.heaviest() < 1.3 * n;
    limit = is_worth_a_guess ? int(1.07 * search.heaviest()) + 1 : 2 * n;
  }
}

// ---- The search from the top --------------------------------------------------------------------

template <int Words>
class TopDown {
 public:
  TopDown(const Minor<Words>& minor, Run& run) : minor_(minor), run_(run) {}

  bool finds_ranking(int k) { return obstacle_in(minor_.all, k, {}) == nullptr; }

 private:
  using Vertices = Set<Words>;

  struct Obstacle {
    Vertices set;
    int bound;
  };
  using Obstacles = vector<const Obstacle*>;

  // Does this connected set fit in `depth`?
  struct Question {
    Vertices set;
    int depth;
    Obstacles known;            // those in the set
    Obstacles at_hand;          // those that have ruled out a separator
    int size_limit = 0;         // of the separators that are being listed
    bool is_cut_short = false;  // that limit has ended the listing somewhere
    // Separators that are yet to be tried, the most promising first.
    std::priority_queue<std::pair<double, Vertices>> waiting;
  };

  // Some vertices of a minimal separator. The `right` ones are in one of its components, and the
  // `left` ones in others. The `barred` ones are not in it.
  struct Sides {
    Vertices top, left, right, barred;
  };

  // Returns an obstacle in a connected set with a bound above `depth`, or null if the set fits.
  // Only an obstacle proves anything, so only that has to be right.
  const Obstacle* obstacle_in(const Vertices& set, int depth, const Obstacles& around) {
    int highest = set.first();
    set.each([&](int v) { highest = minor_.floors[v] > minor_.floors[highest] ? v : highest; });
    const int floor = minor_.floors[highest];
    if (floor > depth) return add_obstacle(Vertices::of(highest), floor);
    if (set.size() <= depth - floor + 1) return nullptr;
    const auto fitting = fits_in_.find(set);
    if (fitting != fits_in_.end() && fitting->second <= depth) return nullptr;

    Question question{set, depth};
    for (const Obstacle* obstacle : around) {
      if (!(obstacle->set - set).is_empty()) continue;
      if (obstacle->bound > depth) return obstacle;
      question.known.push_back(obstacle);
    }
    const bool fits = has_separator(question, depth - floor + 1) ||
                      (may_end_below(floor, question) && try_top(question, Vertices::of(highest)));
    if (!fits) return small_obstacle(question);
    fits_in_[set] = depth;
    run_.bytes += sizeof(Vertices) + 64;
    return nullptr;
  }

  const Obstacle* add_obstacle(const Vertices& set, int bound) {
    ++run_.sets;
    run_.bytes += sizeof(Obstacle) + 32;
    if (bound > run_.height) run_.height = bound;
    return &obstacles_.emplace_back(Obstacle{set, bound});
  }

  // Whether the count of fact 5 holds for some r.
  bool may_end_below(int highest_floor, const Question& question) const {
    for (int r = 1; r < highest_floor; ++r) {
      int count = 0;
      question.set.each([&](int v) { count += minor_.floors[v] >= r ? 1 : 0; });
      if (count <= question.depth - r + 1) return true;
    }
    return false;
  }

  // Fact 6. The separators are listed by their first vertex, in rounds, the small ones first.
  bool has_separator(Question& question, int most_size) {
    Numbers vertices;
    question.set.each([&](int v) { vertices.push_back(v); });
    Vertices finished;  // all separators with one of these as the first have been listed
    while (question.size_limit < most_size && !(question.set - finished).is_empty()) {
      question.size_limit = std::min(most_size, 2 * question.size_limit + 1);
      Vertices earlier;
      for (int first : vertices) {
        question.is_cut_short = false;
        if (!finished.has(first) && list_from(question, first, earlier)) return true;
        if (!question.is_cut_short) finished.add(first);
        earlier.add(first);
      }
    }
    return try_waiting(question, /*all=*/true);
  }

  // The first vertex touches two components. Put the least of its neighbours outside the separator
  // on the left. Then a later one is on the right.
  bool list_from(Question& question, int first, const Vertices& barred) {
    Numbers around;
    (minor_.neighbours[first] & question.set).each([&](int v) { around.push_back(v); });
    Vertices top = Vertices::of(first);
    for (size_t a = 0; a < around.size(); ++a) {
      for (size_t b = a + 1; b < around.size(); ++b) {
        const Sides sides{top, Vertices::of(around[a]), Vertices::of(around[b]), barred};
        if (list(question, sides)) return true;
      }
      if (barred.has(around[a])) break;
      top.add(around[a]);
    }
    return false;
  }

  // A path from left to right meets the separator. Until it first does, it stays on the left.
  bool list(Question& question, Sides sides) {
    run_.poll();
    if (ruling_out(question, sides.top, question.at_hand)) return false;
    if (!touches_both_sides(question.set, sides)) return false;
    const std::optional<Numbers> path = path_across(question.set, sides);
    const int least_size = sides.top.size() + (path ? 1 : 0);
    if (least_size > question.size_limit) {
      if (!question.is_cut_short) question.is_cut_short = !is_ruled_out(question, sides.top);
      return false;
    }
    if (!path) return consider(question, sides.top);
    for (int v : *path) {
      Sides crossed = sides;
      crossed.top.add(v);
      if (!sides.barred.has(v) && list(question, crossed)) return true;
      sides.left.add(v);
    }
    return false;
  }

  // Whether each vertex on top still can. If only one neighbour may be on a side, it is there.
  bool touches_both_sides(const Vertices& set, Sides& sides) const {
    bool holds = true;
    sides.top.each([&](int v) {
      const Vertices around = (minor_.neighbours[v] & set) - sides.top;
      const Vertices may_be_right = around - sides.left;
      if (may_be_right.size() == 1) sides.right = sides.right | may_be_right;
      const Vertices may_be_left = around - sides.right;
      if (may_be_left.size() == 1) sides.left = sides.left | may_be_left;
      if (may_be_right.is_empty() || may_be_left.is_empty()) holds = false;
    });
    return holds;
  }

  // The inner vertices of a shortest path from left to right that avoids the top, if there is one.
  std::optional<Numbers> path_across(const Vertices& set, const Sides& sides) const {
    vector<Vertices> layers = {sides.right};
    Vertices unseen = set - sides.top - sides.right;
    while (!layers.back().meets(sides.left)) {
      const Vertices next = minor_.piece_of(layers.back()).boundary & unseen;
      if (next.is_empty()) return std::nullopt;
      layers.push_back(next);
      unseen = unseen - next;
    }
    Numbers path;
    int v = (layers.back() & sides.left).first();
    for (size_t layer = layers.size() - 2; layer > 0; --layer) {
      v = (minor_.neighbours[v] & layers[layer]).first();
      path.push_back(v);
    }
    return path;
  }

  // The last part of fact 6. What rules out some vertices also rules out all sets that hold them.
  const Obstacle* ruling_out(const Question& question, const Vertices& top,
                             const Obstacles& obstacles) const {
    const int size = top.size();
    for (auto obstacle = obstacles.rbegin(); obstacle != obstacles.rend(); ++obstacle) {
      const int slack = question.depth - (*obstacle)->bound;
      if (size > slack && (top - (*obstacle)->set).size() > slack) return *obstacle;
    }
    return nullptr;
  }

  bool is_ruled_out(Question& question, const Vertices& top) const {
    if (ruling_out(question, top, question.at_hand)) return true;
    const Obstacle* obstacle = ruling_out(question, top, question.known);
    if (obstacle) question.at_hand.push_back(obstacle);
    return obstacle != nullptr;
  }

  // The largest first.
  vector<Piece<Words>> components_of(Vertices rest) const {
    vector<Piece<Words>> components;
    while (!rest.is_empty()) {
      Vertices reached;
      for (Vertices layer = Vertices::of(rest.first()); !layer.is_empty();) {
        reached = reached | layer;
        layer = (minor_.piece_of(layer).boundary & rest) - reached;
      }
      components.push_back(minor_.piece_of(reached));
      rest = rest - reached;
    }
    std::ranges::sort(components, {}, [](const Piece<Words>& c) { return -c.members.size(); });
    return components;
  }

  // A minimal separator waits for its turn, by its size for each halving of the set.
  bool consider(Question& question, const Vertices& top) {
    if (is_ruled_out(question, top)) return false;
    const vector<Piece<Words>> components = components_of(question.set - top);
    for (const Piece<Words>& component : components) {
      if (!(top - component.boundary).is_empty()) return false;
    }
    const double halvings = std::log2(1.0 * question.set.size() / components[0].members.size());
    question.waiting.emplace(-top.size() / halvings, top);
    return try_waiting(question, /*all=*/false);
  }

  bool try_waiting(Question& question, bool all) {
    while (!question.waiting.empty()) {
      const auto [promise, top] = question.waiting.top();
      const bool is_good = -promise <= 1.3 * question.size_limit;
      const bool is_crowded = std::ssize(question.waiting) > 4 * question.set.size();
      if (!all && !is_good && !is_crowded) break;
      question.waiting.pop();
      if (!is_ruled_out(question, top) && try_top(question, top)) return true;
    }
    return false;
  }

  bool try_top(Question& question, const Vertices& top) {
    for (const Piece<Words>& component : components_of(question.set - top)) {
      const Obstacle* obstacle =
          ask_within(question, component.members, question.depth - top.size());
      if (!obstacle) continue;
      question.at_hand.push_back(obstacle);
      return false;
    }
    return true;
  }

  // All the obstacles that are found meanwhile lie in the question's set too.
  const Obstacle* ask_within(Question& question, const Vertices& part, int depth) {
    size_t next = obstacles_.size();
    const Obstacle* obstacle = obstacle_in(part, depth, question.known);
    for (; next < obstacles_.size(); ++next) question.known.push_back(&obstacles_[next]);
    return obstacle;
  }

  // The set does not fit. A part that does not fit either would rule out more, so two are tried.
  // They grow by the vertices that most of the obstacles at hand have.
  const Obstacle* small_obstacle(Question& question) {
    vector<double> blame(minor_.n);
    Vertices blamed;
    for (const Obstacle* obstacle : question.at_hand) {
      obstacle->set.each([&](int v) { blame[v] += std::exp2(obstacle->bound - question.depth); });
      blamed = blamed | obstacle->set;
    }
    for (int size : {2 * question.set.size() / 5, blamed.size()}) {
      if (size == 0 || size > 0.95 * question.set.size()) continue;
      Piece<Words> part{{}, question.set};
      while (part.members.size() < size) {
        int best = part.boundary.first();
        part.boundary.each([&](int v) { best = blame[v] > blame[best] ? v : best; });
        const Vertices near = part.members.is_empty() ? Vertices() : part.boundary;
        part.members.add(best);
        part.boundary = ((near | minor_.neighbours[best]) & question.set) - part.members;
      }
      const Obstacle* smaller = ask_within(question, part.members, question.depth);
      if (smaller) return smaller;
    }
    return add_obstacle(question.set, question.depth + 1);
  }

  const Minor<Words>& minor_;
  Run& run_;
  std::deque<Obstacle> obstacles_;
  std::map<Vertices, int> fits_in_;
};

// How a graph is to be searched.
struct Method {
  bool is_from_top = false;
  vector<Permutation> generators = {};  // only the search from the bottom uses them
};

// Whether a connected graph has no ranking up to k. It takes the first of these numbers of words
// that holds the graph.
template <int Words, int... Wider>
bool refutes(const Graph& graph, const Numbers& floors, const Method& method, int k, Run& run) {
  if (graph.size() <= 64 * Words) {
    const Minor<Words> minor(graph, floors);
    if (method.is_from_top) return !TopDown<Words>(minor, run).finds_ranking(k);
    return refutes_from_bottom(minor, Group(minor.n, method.generators), k, run);
  }
  if constexpr (sizeof...(Wider) > 0) return refutes<Wider...>(graph, floors, method, k, run);
  throw std::invalid_argument("the minor has more than 1024 vertices");
}

// ---- The certificate ----------------------------------------------------------------------------

// The files count vertices from 1, and 0 stands for none. Here they count from 0.
constexpr int kNone = -1;

inline void expect_word(std::istream& in, const std::string& expected) {
  std::string word;
  in >> word;
  require(word == expected, "a word is not the one expected");
}

inline int read_number(std::istream& in, int least = 0, int most = 1 << 30) {
  int number = 0;
  in >> number;
  require(!in.fail() && least <= number && number <= most, "a number is missing or too large");
  return number;
}

inline int read_vertex(std::istream& in, int n) { return read_number(in, 1, n) - 1; }

// Each of them is one of n vertices, or `kNone`.
inline Numbers read_vertices_or_none(std::istream& in, size_t count, int n) {
  Numbers vertices;
  for (size_t i = 0; i < count; ++i) vertices.push_back(read_number(in, 0, n) - 1);
  return vertices;
}

// Reads the numbers of vertices and of edges, and then the edges. A loop changes no tree-depth.
inline Graph read_graph(std::istream& in) {
  const int n = read_number(in);
  const int edges = read_number(in);
  Graph graph(n);
  for (int i = 0; i < edges; ++i) {
    const int u = read_vertex(in, n);
    const int v = read_vertex(in, n);
    if (u == v) continue;
    graph[u].insert(v);
    graph[v].insert(u);
  }
  return graph;
}

inline Permutation read_automorphism(std::istream& in, const Graph& graph) {
  const int n = graph.size();
  Permutation g;
  for (int v = 0; v < n; ++v) g.push_back(read_vertex(in, n));
  require(std::set<int>(g.begin(), g.end()).size() == g.size(), "a generator is no permutation");
  for (int v = 0; v < n; ++v) {
    for (int u : graph[v]) require(graph[g[v]].contains(g[u]), "a generator is no automorphism");
  }
  return g;
}

// Requires that the parents form a forest in which each edge joins a vertex to an ancestor.
inline int depth_of_tree(const Graph& graph, const Numbers& parents) {
  const int n = graph.size();
  Numbers levels(n);
  int depth = 0;
  for (int v = 0; v < n; ++v) {
    for (int above = v; above != kNone; above = parents[above]) {
      ++levels[v];
      require(levels[v] <= n, "the parents form a cycle");
    }
    depth = std::max(depth, levels[v]);
  }
  for (int v = 0; v < n; ++v) {
    for (int u : graph[v]) {
      if (levels[u] < levels[v]) continue;  // this edge is checked from its other end
      int above = u;
      while (levels[above] > levels[v]) above = parents[above];
      require(above == v, "an edge does not join a vertex to its ancestor");
    }
  }
  return depth;
}

// Marks all that can be reached from `start` within its branch set.
inline void mark_branch_set(const Graph& graph, const Numbers& sets, int start,
                            vector<bool>& is_marked) {
  Numbers pending = {start};
  is_marked[start] = true;
  while (!pending.empty()) {
    const int v = pending.back();
    pending.pop_back();
    for (int u : graph[v]) {
      if (sets[u] != sets[start] || is_marked[u]) continue;
      is_marked[u] = true;
      pending.push_back(u);
    }
  }
}

// `sets` gives each vertex the number of its branch set, which is below `count`, or `kNone`.
inline void require_connected_sets(const Graph& graph, const Numbers& sets, int count) {
  vector<bool> is_marked(graph.size());
  vector<bool> is_found(count);
  for (int v = 0; v < std::ssize(graph); ++v) {
    if (sets[v] == kNone || is_marked[v]) continue;
    require(!is_found[sets[v]], "a branch set is not connected");
    is_found[sets[v]] = true;
    mark_branch_set(graph, sets, v, is_marked);
  }
  for (int set = 0; set < count; ++set) require(is_found[set], "a branch set is empty");
}

// Each edge of the minor needs an edge of the graph between its two branch sets.
inline void require_minor(const Graph& graph, const Numbers& sets, const Graph& minor) {
  require_connected_sets(graph, sets, minor.size());
  Graph unseen = minor;
  for (int v = 0; v < std::ssize(graph); ++v) {
    if (sets[v] == kNone) continue;
    for (int u : graph[v]) unseen[sets[v]].erase(sets[u]);
  }
  for (const auto& row : unseen) require(row.empty(), "the graph lacks an edge of the minor");
}

// All its vertices together are then one branch set.
inline void require_connected(const Graph& graph) {
  if (!graph.empty()) require_connected_sets(graph, Numbers(graph.size(), 0), 1);
}

inline void require_end(std::istream& in) {
  in >> std::ws;
  require(in.eof(), "a file goes on after its end");
}

// Vertex i of the result is the i-th vertex of that part.
inline Graph graph_of_part(const Graph& graph, const Numbers& parts, int part) {
  std::map<int, int> places;
  for (int v = 0; v < std::ssize(graph); ++v) {
    if (parts[v] == part) places.emplace(v, places.size());
  }
  Graph result(places.size());
  for (const auto& [v, place] : places) {
    for (int u : graph[v]) {
      if (parts[u] == part) result[place].insert(places.at(u));
    }
  }
  return result;
}

inline Graph contracted(const Graph& graph, const Numbers& parts, int count) {
  Graph result(count);
  for (int v = 0; v < std::ssize(graph); ++v) {
    for (int u : graph[v]) {
      if (parts[u] != parts[v]) result[parts[v]].insert(parts[u]);
    }
  }
  return result;
}

constexpr const char* kTooShallow = "the minor has a tree that is shallower than the bound";

// Reads the rest of version 1, and proves the bound for the connected minor.
template <int... Words>
void check_with_generators(const Graph& minor, int bound, std::istream& certificate, Run& run) {
  expect_word(certificate, "generators");
  const int count = read_number(certificate);
  vector<Permutation> generators;
  for (int i = 0; i < count; ++i) generators.push_back(read_automorphism(certificate, minor));
  require_end(certificate);

  // A path through all the vertices is a tree, and any vertex needs one level.
  require(bound <= std::ssize(minor), kTooShallow);
  if (bound <= 1) return;
  const Numbers floors(minor.size(), 1);
  require(refutes<Words...>(minor, floors, {false, generators}, bound - 1, run), kTooShallow);
}

// The same for version 2.
template <int... Words>
void check_with_floors(const Graph& minor, int bound, std::istream& certificate, Run& run) {
  const int n = minor.size();
  expect_word(certificate, "floors");
  const int count = read_number(certificate, 1, n);
  Numbers floors;
  for (int part = 0; part < count; ++part) floors.push_back(read_number(certificate, 1, n));
  expect_word(certificate, "parts");
  Numbers parts;
  for (int v = 0; v < n; ++v) parts.push_back(read_vertex(certificate, count));
  expect_word(certificate, "search");
  std::string search;
  certificate >> search;
  require(search == "bottom-up" || search == "top-down", "the search is not known");
  const Method method{search == "top-down"};
  require_end(certificate);
  require_connected_sets(minor, parts, count);

  for (int part = 0; part < count; ++part) {
    if (floors[part] == 1) continue;
    const Graph inside = graph_of_part(minor, parts, part);
    require(refutes<Words...>(inside, Numbers(inside.size(), 1), method, floors[part] - 1, run),
            "a part has a tree that is shallower than its floor");
  }
  if (bound <= 1) return;
  require(refutes<Words...>(contracted(minor, parts, count), floors, method, bound - 1, run),
          "the parts have a tree that keeps their floors and is shallower than the bound");
}

struct Bounds {
  int lower;
  int upper;
};

// The graph is in PACE's format, without comments. A refusal is std::invalid_argument.
template <int... Words>
Bounds check(std::istream& pace, std::istream& certificate, Run& run) {
  expect_word(pace, "p");
  expect_word(pace, "tdp");
  const Graph graph = read_graph(pace);
  require_end(pace);

  expect_word(certificate, "treedepth-certificate");
  const int version = read_number(certificate);
  require(version == 1 || version == 2, "the version is not 1 or 2");

  expect_word(certificate, "parents");
  const Numbers parents = read_vertices_or_none(certificate, graph.size(), graph.size());
  const int depth = depth_of_tree(graph, parents);

  expect_word(certificate, "bound");
  const int bound = read_number(certificate);
  require(bound <= depth, "the tree is shallower than the bound");

  expect_word(certificate, "minor");
  const Graph minor = read_graph(certificate);
  const int n = minor.size();
  expect_word(certificate, "sets");
  require_minor(graph, read_vertices_or_none(certificate, graph.size(), n), minor);
  require_connected(minor);

  if (version == 1) {
    check_with_generators<Words...>(minor, bound, certificate, run);
  } else {
    check_with_floors<Words...>(minor, bound, certificate, run);
  }
  return {bound, depth};
}

}  // namespace checker

// ---- The command --------------------------------------------------------------------------------

#ifndef CHECKER_WITHOUT_MAIN
namespace {

enum ExitStatus { kConfirmed = 0, kRefused = 1, kBadUsage = 2, kUndecided = 3 };

std::stringstream without_comments(std::istream& file) {
  std::stringstream text;
  std::string line;
  while (std::getline(file, line)) {
    if (!line.starts_with('c')) text << line << '\n';
  }
  return text;
}

// Tells of the progress while the check runs.
checker::Bounds check_files(const char* graph_name, const char* certificate_name,
                            checker::Run& run) {
  std::ifstream graph_file(graph_name);
  std::ifstream certificate(certificate_name);
  checker::require(graph_file && certificate, "a file cannot be read");
  std::stringstream graph = without_comments(graph_file);
  auto check = [&] { return checker::check<1, 2, 3, 6, 16>(graph, certificate, run); };
  std::future<checker::Bounds> verdict = std::async(std::launch::async, check);
  while (verdict.wait_for(std::chrono::seconds(2)) != std::future_status::ready) {
    std::cerr << "height " << run.height << ", " << run.sets << " sets so far\n";
  }
  return verdict.get();
}

}  // namespace

int main(int count, char** arguments) {
  if (count < 3) {
    std::cerr << "usage: check GRAPH CERTIFICATE [THREADS [GIGABYTES]]\n";
    return kBadUsage;
  }
  try {
    checker::Run run;
    const int threads = count > 3 ? std::stoi(arguments[3]) : std::thread::hardware_concurrency();
    run.threads = std::max(1, threads);
    if (count > 4) run.most_bytes = 1e9 * std::stod(arguments[4]);
    const checker::Bounds bounds = check_files(arguments[1], arguments[2], run);
    std::cout << "tree-depth " << bounds.lower;
    if (bounds.lower < bounds.upper) std::cout << ".." << bounds.upper;
    std::cout << '\n';
    return kConfirmed;
  } catch (const std::bad_alloc&) {
    std::cerr << "undecided: out of memory\n";
    return kUndecided;
  } catch (const std::exception& fault) {
    std::cerr << "refused: " << fault.what() << '\n';
    return kRefused;
  }
}
#endif
