// Checks a claim about the tree-depth of a graph. It needs nothing but the standard library:
//
//   c++ -std=c++20 -O3 -march=native -pthread check.cpp -o check && ./check GRAPH CERTIFICATE [THREADS [GIGABYTES]]
//
// A tree proves the upper bound. A minor has no greater tree-depth than its graph, so for the lower bound k + 1 it is
// enough that some connected minor, of n vertices, has no ranking: no ranks from 1 to k such that every path between
// two equal ranks passes a higher one. Suppose that it has one. Give the vertices positive costs that the given
// automorphisms keep. Call a ranking *best* if it has the least total cost at rank k, then at rank k - 1, and so on.
// A *block* of height h is a component S of the vertices with ranks up to h in a best ranking. So are its images.
//
// 1. The vertices of N(S) have distinct ranks above h, so |N(S)| <= k - h. The whole minor is a block of height k.
// 2. S is a block of height h - 1 too, or else it has one vertex of rank h, its root. Then the components of S - root,
//    its children, are blocks of height h - 1. A root without children has rank 1: its neighbours have higher ranks,
//    so rank 1 would do for it, and be better. So single vertices are listed at height 1 alone.
// 3. Let w in N(S) have no neighbour outside S + N(S), or just one, x, which is cheaper. Then td(S + w) > h. For if
//    not, rank S + w up to h, and give x the old rank of w if that is higher than its own. A path through w passes x
//    or can go through S instead, so this is a ranking, and a better one.
// 4. Call C *heavy* if 2 |C| + |N(C)| > L, for some L >= n. Any two heavy sets meet or touch. Remove the roots of the
//    blocks above S. They are N(S) and at most k - h - |N(S)| spare vertices, and the components left are blocks.
//    If S is, or lies in, a minimal heavy block, none of the others is heavy: each lies strictly inside that block,
//    or neither meets nor touches it.
//
// The program lists sets by 2, one for each orbit, and drops those that fail 1, 3 or 4. If L < 2n, the whole minor is
// heavy, so every ranking has a minimal heavy block. By induction on the height, the program keeps every block inside
// that one, and so builds it. If L >= 2n, nothing is heavy, and it keeps all blocks. So if it builds no heavy set and
// never the whole minor, there is no ranking. If it builds a heavy set, it starts again with a greater L.
// What a reader has to check is that no set is missed, and that every set of height h has a tree of that height.
#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <deque>
#include <fstream>
#include <functional>
#include <future>
#include <iostream>
#include <map>
#include <numeric>
#include <optional>
#include <set>
#include <span>
#include <sstream>
#include <vector>

namespace checker {

using std::vector;
using Numbers = vector<int>;
using Graph = vector<std::set<int>>;

inline void require(bool holds, const char* fault) { holds ? void() : throw std::invalid_argument(fault); }

// The limits of a check, and its progress, which other threads may look at.
struct Run {
  int threads = 1;
  double most_bytes = 1e18, most_images = 3e7;
  std::atomic<bool> is_stopped = false;
  std::atomic<int64_t> height = 0, sets = 0, done = 0, bytes = 0;
  // For a test of the induction: the first L for each vertex, and a listener to the sets that are kept at each height.
  double first_limit = 1.2;
  std::function<void(int limit, int height, const Numbers& members)> on_kept;
  static constexpr int kBuckets = 4093;

  void poll() const { is_stopped || bytes > most_bytes ? throw std::bad_alloc() : void(); }
  void for_buckets(auto body) {
    auto work = [&] {
      for (int bucket; (bucket = done++) < kBuckets;) poll(), body(bucket);
    };
    vector<std::future<void>> workers;
    for (done = 0; std::ssize(workers) < threads;) workers.push_back(std::async(std::launch::async, work));
    for (auto& worker : workers) worker.get();
  }
};

template <int Words>
struct Set {
  std::array<uint64_t, Words> words = {};

  Set& add(int v) { return words[v / 64] |= uint64_t{1} << v % 64, *this; }
  bool has(int v) const { return words[v / 64] >> v % 64 & 1; }
  [[gnu::always_inline]] Set zip(const Set& other, auto operation) const {
    Set result;
    for (int i = 0; i < Words; ++i) result.words[i] = operation(words[i], other.words[i]);
    return result;
  }
  [[gnu::always_inline]] Set operator|(const Set& other) const { return zip(other, std::bit_or()); }
  [[gnu::always_inline]] Set operator&(const Set& other) const { return zip(other, std::bit_and()); }
  [[gnu::always_inline]] Set operator-(const Set& other) const {
    return zip(other, [](auto a, auto b) { return a & ~b; });
  }
  bool operator<(const Set& other) const { return words < other.words; }
  bool operator==(const Set& other) const { return !zip(other, std::bit_xor()); }
  explicit operator bool() const { return std::reduce(words.begin(), words.end(), uint64_t{}, std::bit_or()); }
  int size(int i = 0) const { return i == Words ? 0 : std::popcount(words[i]) + size(i + 1); }
  int first(int i = 0) const { return words[i] || i == Words - 1 ? 64 * i + std::countr_zero(words[i]) : first(i + 1); }
  void each(auto visit) const {
    for (int i = 0; i < Words; ++i)
      for (uint64_t rest = words[i]; rest; rest &= rest - 1) visit(64 * i + std::countr_zero(rest));
  }
  Set image(const Numbers& permutation) const {
    Set result;
    return each([&](int v) { result.add(permutation[v]); }), result;
  }
};

// The group of some permutations, by the method of Schreier and Sims in Knuth's form. Among the
// elements that fix all before b, `moves[b][v]` is one that takes v to b, for each v that can go.
struct Group {
  vector<vector<Numbers>> generators;
  vector<std::map<int, Numbers>> moves;
  Numbers base;  // where there is a choice of moves
  double order = 1;

  Group(int n, const vector<Numbers>& given) : generators(n + 1), moves(n) {
    Numbers identity(n);
    std::iota(identity.begin(), identity.end(), 0);
    for (int b = 0; b < n; ++b) moves[b][b] = identity;
    for (const Numbers& g : given) add(0, g);
    for (int b = 0; b < n; ++b)
      if (moves[b].size() > 1) base.push_back(b), order *= moves[b].size();
  }
  static Numbers after(const Numbers& second, Numbers first) {
    for (int& v : first) v = second[v];
    return first;
  }
  bool has(size_t b, Numbers g) const {
    for (; b < g.size() && moves[b].contains(g[b]); ++b)
      if (g[b] != int(b)) g = after(moves[b].at(g[b]), g);
    return b == g.size();
  }
  void add(int b, const Numbers& g) {
    if (has(b, g)) return;
    generators[b].push_back(g);
    for (const auto& [v, move] : std::map(moves[b])) reach(b, after(g, inverse(move)));
  }
  // Either g takes b to a new place, or it is a known move times an element that fixes b.
  void reach(int b, const Numbers& g) {
    if (moves[b].contains(g[b])) return add(b + 1, after(moves[b][g[b]], g));
    moves[b][g[b]] = inverse(g);
    for (size_t i = 0; i < generators[b].size(); ++i) reach(b, after(generators[b][i], g));
  }
  static Numbers inverse(const Numbers& g) {
    Numbers result(g.size());
    for (int v = 0; int image : g) result[image] = v++;
    return result;
  }

  // One image for the whole orbit: the greatest of those that hold the earliest base points.
  template <class Set>
  Set canonical(const Set& set) const {
    if (base.empty()) return set;
    vector<Set> images = {set}, next;
    for (int b : base) {
      for (bool must_hold : {true, false}) {
        for (const auto& [v, move] : moves[b])
          for (const Set& image : images)
            if (image.has(v) || !must_hold) next.push_back(image.image(move));
        if (!next.empty()) break;
      }
      std::sort(next.begin(), next.end());
      images.assign(next.begin(), std::unique(next.begin(), next.end())), next.clear();
    }
    return images.back();
  }
};

template <int Words>
class Refuter {
 public:
  Refuter(const Graph& graph, const vector<Numbers>& generators, int k, Run& run)
      : n_(graph.size()), k_(k), run_(run), group_(n_, generators), rows_(n_), costs_(n_) {
    for (int v = 0; v < n_; all_.add(v++)) {
      for (int u : graph[v]) rows_[v].add(u);
      costs_[v] = (n_ - rows_[v].size()) * n_ + group_.canonical(Vertices().add(v)).first();
    }
  }

  bool refutes() {
    for (heavy_ = std::max<int>(n_, run_.first_limit * n_); !reaches_all();
         heavy_ = heaviest_ < 1.3 * n_ ? 1.07 * heaviest_ + 1 : 2 * n_)
      if (heaviest_ <= heavy_) return true;
    return false;
  }

 private:
  using Vertices = Set<Words>;
  struct Piece {
    Vertices members, boundary;
  };
  // The sets of one height that have the same hash. They are compared in full.
  struct Bucket {
    std::mutex lock;
    vector<Vertices> built, kept;  // of this height, and of the last
    size_t sorted = 0;
    void tidy() {
      std::sort(built.begin() + sorted, built.end());
      std::inplace_merge(built.begin(), built.begin() + sorted, built.end());
      built.resize(sorted = std::unique(built.begin(), built.end()) - built.begin());
    }
  };
  Bucket& bucket_of(const Vertices& set) {
    uint64_t hash = 0;
    for (uint64_t word : set.words) hash = (hash + word) * 0xd6e8feb86659fd93, hash ^= hash >> 32;
    return buckets_[hash % Run::kBuckets];
  }
  bool is_among(vector<Vertices> Bucket::* sets, const Vertices& set) {
    const Vertices image = group_.canonical(set);
    return std::binary_search((bucket_of(image).*sets).begin(), (bucket_of(image).*sets).end(), image);
  }

  // Pieces, split again and again at a frequent boundary vertex. Each part knows what all its pieces share.
  struct Index {
    std::span<Piece> pieces;
    Piece common = pieces[0];
    Vertices any_boundary;
    vector<Index> parts;
    Index(std::span<Piece> given, const Run& run) : pieces(given) {
      for (const Piece& piece : pieces) {
        common = {common.members & piece.members, common.boundary & piece.boundary};
        any_boundary = any_boundary | piece.boundary;
      }
      if (run.poll(); pieces.size() <= 12) return;
      std::array<uint8_t, 64 * Words> counts = {};
      for (size_t i = 0; i < 12; ++i)
        (pieces[i * pieces.size() / 12].boundary - common.boundary).each([&](int v) { ++counts[v]; });
      const int v = std::max_element(counts.begin(), counts.end()) - counts.begin();
      auto has_v = [v](const Piece& piece) { return piece.boundary.has(v); };
      size_t half = pieces.end() - std::partition(pieces.begin(), pieces.end(), has_v);
      half = pieces.size() - (half % pieces.size() ? half : pieces.size() / 2);
      parts.reserve(2), parts.emplace_back(pieces.first(half), run), parts.emplace_back(pieces.subspan(half), run);
    }
    void find(const auto& fits, vector<Piece>& found) const {
      for (const Index& part : parts)
        if (fits(part.common, part.any_boundary)) part.find(fits, found);
      for (size_t i = 0; parts.empty() && i < pieces.size(); ++i)
        if (fits(pieces[i], pieces[i].boundary)) found.push_back(pieces[i]);
    }
  };

  Piece single(int v) const { return {Vertices().add(v), rows_[v]}; }
  Piece piece_of(const Vertices& set) const {
    Vertices near;
    set.each([&](int v) { near = near | rows_[v]; });
    return {set, near - set};
  }

  bool reaches_all() {
    buckets_ = vector<Bucket>(Run::kBuckets), heaviest_ = run_.sets = run_.bytes = 0;
    for (run_.height = height_ = 1;; run_.height = ++height_) {
      if (height_ == 1) all_.each([&](int v) { add(single(v)); });
      run_.for_buckets([&](int i) {
        for (const Vertices& set : buckets_[i].kept) build_on(piece_of(set));
      });
      run_.for_buckets([&](int i) { buckets_[i].tidy(), buckets_[i].kept = {}; });
      run_.for_buckets([&](int i) {
        for (const Vertices& set : buckets_[i].built)
          if (!is_dropped(piece_of(set))) buckets_[i].kept.push_back(set);
      });
      int64_t count = largest_ = 0;
      for (Bucket& bucket : buckets_) {
        bucket.built = vector<Vertices>(bucket.sorted = 0);
        for (const Vertices& set : bucket.kept) ++count, largest_ = std::max(largest_, set.size());
      }
      if (run_.on_kept) tell_kept();
      if (!count || n_ - largest_ <= k_ - height_) return count;  // the rest would fit on a path above the largest
      run_.sets += count, run_.bytes = 2 * count * sizeof(Vertices), index_.reset();
      if (group_.order == 1 || count * group_.order <= run_.most_images) index_images(count * group_.order);
    }
  }

  void tell_kept() const {
    for (const Bucket& bucket : buckets_) {
      for (const Vertices& set : bucket.kept) {
        Numbers members;
        set.each([&](int v) { members.push_back(v); });
        run_.on_kept(heavy_, height_, members);
      }
    }
  }

  void index_images(size_t most) {
    run_.bytes += 3 * most * sizeof(Piece), run_.poll();
    images_ = vector<Piece>(), images_.reserve(most);
    for (const Bucket& bucket : buckets_) {
      for (const Vertices& set : bucket.kept) {
        std::set<Vertices> seen = {set};
        images_.push_back(piece_of(set)), run_.poll();
        for (size_t i = images_.size() - 1; i < images_.size(); ++i)
          for (const Numbers& g : group_.generators[0])
            if (auto image = images_[i].members.image(g); seen.insert(image).second) images_.push_back(piece_of(image));
      }
    }
    index_.emplace(images_, run_);
  }

  void add(const Piece& piece) {
    const int spare = k_ - height_ - piece.boundary.size();
    if (spare < 0 || (!spare && stays_heavy(all_ - piece.members - piece.boundary, 0))) return;
    const int load = 2 * piece.members.size() + piece.boundary.size();
    for (int known = heaviest_; known < load;) heaviest_.compare_exchange_weak(known, load);
    const Vertices set = group_.canonical(piece.members);
    Bucket& bucket = bucket_of(set);
    const std::lock_guard lock(bucket.lock);
    if (bucket.built.size() == bucket.built.capacity()) run_.bytes += 2 * bucket.built.size() * sizeof(set);
    if (bucket.built.push_back(set); bucket.built.size() > 2 * bucket.sorted + 16) bucket.tidy();
  }

  // Fact 2. Some child has a largest boundary, and in some image of S that child was kept. Its siblings lie outside
  // N[first], share a neighbour with it, and have at most `room` others. An index fails only where all its pieces do.
  void build_on(const Piece& first) {
    const int size = first.boundary.size(), room = k_ - height_ + 1 - size;
    vector<Piece> siblings, near_root;
    Vertices taken = first.members | first.boundary, barred;
    auto fits = [&](const Piece& piece, const Vertices& any_boundary) {
      return (piece.boundary - first.boundary).size() <= room && !(piece.members & taken) &&
             (any_boundary & first.boundary) && piece.boundary.size() <= size;
    };
    auto grow_from = [&](int v) { grow(single(v), first, {}, barred, room, siblings), barred.add(v); };
    index_ ? index_->find(fits, siblings) : piece_of(taken).boundary.each(grow_from);
    add(first);
    first.boundary.each([&](int root) {
      for (const Piece& piece : siblings) piece.boundary.has(root) ? near_root.push_back(piece) : void();
      complete(root, first, {}, near_root), near_root.clear();
    });
  }

  // Each further neighbour of the root is in a further child, or else in the boundary. Those that are `alone` touch
  // no child, and so would fit in as one more.
  void complete(int root, Piece chosen, Vertices alone, const vector<Piece>& siblings) {
    for (run_.poll(); chosen.boundary.size() <= k_ - height_ + 1;) {
      const Vertices taken = chosen.members | chosen.boundary, open = rows_[root] - taken;
      const Piece whole{Vertices(chosen.members).add(root), chosen.boundary - Vertices().add(root)};
      if (!open) return movable(whole, alone) ? void() : add(whole);
      const int v = open.first();
      for (const Piece& child : siblings)
        if (child.members.has(v) && !(child.members & taken))
          complete(root, {chosen.members | child.members, chosen.boundary | child.boundary}, alone - child.boundary,
                   siblings);
      if (!(rows_[v] - taken)) return;  // no child can touch it any more
      chosen.boundary.add(v), alone.add(v);
    }
  }

  // Under a large group a sibling is grown from its first vertex next to N(first). Each neighbour joins or is `cut`.
  void grow(Piece part, const Piece& first, const Vertices& cut, const Vertices& barred, int room,
            vector<Piece>& siblings) {
    for (run_.poll();;) {
      part.boundary = part.boundary - part.members;
      const Vertices open = part.boundary - first.boundary - cut, forced = open & barred;
      if (open.size() > room + largest_ - part.members.size() || forced.size() > room ||
          (part.boundary - open).size() > first.boundary.size() || part.members.size() > largest_)
        return;
      if (!open) break;
      const int v = (forced ? forced : open).first();
      if (room) grow(part, first, Vertices(cut).add(v), barred, room - 1, siblings);
      if (forced) return;
      part = {part.members.add(v), part.boundary | rows_[v]};
    }
    if (is_among(&Bucket::kept, part.members)) siblings.push_back(part);
  }

  Vertices movable(const Piece& piece, const Vertices& among) const {  // the vertices w of fact 3
    Vertices found;
    among.each([&](int w) {
      const Vertices beyond = rows_[w] - piece.members - piece.boundary;
      if (!beyond || (beyond.size() == 1 && costs_[beyond.first()] < costs_[w])) found.add(w);
    });
    return found;
  }
  bool is_dropped(const Piece& piece) {
    bool fits = false;
    auto try_with = [&](int w) { fits = fits || is_among(&Bucket::built, Vertices(piece.members).add(w)); };
    movable(piece, piece.boundary).each(try_with);
    const int spare = k_ - height_ - piece.boundary.size();  // fact 4 pays only for one or two
    return fits || ((spare == 1 || spare == 2) && stays_heavy(all_ - piece.members - piece.boundary, spare));
  }

  // Fact 4: whether a heavy component is left, whichever `spare` vertices but the `safe` ones are removed.
  // In a spanning tree, a vertex cuts at most the load of its subtree off from the root.
  bool stays_heavy(const Vertices& rest, int spare, Vertices safe = {}) const {
    if (rest.size() + n_ <= heavy_) return false;
    std::array<int, 64 * Words> queue, parents, loads;
    int size = 0;
    Vertices part, near, layer = Vertices().add((rest & safe ? rest & safe : rest).first());
    for (; layer; part = part | layer, layer = (near & rest) - part) {
      layer.each([&](int v) { near = near | rows_[v], queue[size++] = v, loads[v] = 2; });
      if (spare && part) layer.each([&](int v) { parents[v] = (rows_[v] & part).first(); });
    }
    const int slack = 2 * size + (near - part).size() - heavy_ - 1;
    if (slack < 0) return stays_heavy(rest - part, spare, safe);
    if (!spare) return true;
    (near - part).each([&](int w) { ++loads[(rows_[w] & part).first()]; });
    for (int i = size - 1; i; --i) loads[parents[queue[i]]] += loads[queue[i]];
    // If enough is cut off, then some vertex cuts off more than its share. Each is tried in turn.
    for (int v : std::span(queue).first(size)) {
      if (safe.has(v) || loads[v] * spare <= slack) continue;
      if (!stays_heavy(part - Vertices().add(v), spare - 1, safe)) return false;
      safe.add(v);
    }
    return true;
  }

  const int n_, k_;
  Run& run_;
  const Group group_;
  vector<Vertices> rows_;
  Numbers costs_;
  Vertices all_;
  int height_ = 0, heavy_ = 0, largest_ = 0;  // h, L, and the size of the last level's largest set
  std::atomic<int> heaviest_ = 0;
  vector<Bucket> buckets_;
  vector<Piece> images_;
  std::optional<Index> index_;
};

template <int Words, int... Wider>
bool refutes(const Graph& graph, const vector<Numbers>& generators, int k, Run& run) {
  if (graph.size() <= 64 * Words) return Refuter<Words>(graph, generators, k, run).refutes();
  if constexpr (sizeof...(Wider) > 0) return refutes<Wider...>(graph, generators, k, run);
  throw std::invalid_argument("the minor has more than 1024 vertices");
}

// Reads a word, if one is given, and then so many numbers from `least` to `most`, each less one.
inline Numbers read(std::istream& in, const std::string& word, size_t count, int least, int most) {
  std::string seen;
  require(word.empty() || (in >> seen && seen == word), "a word is not the one expected");
  Numbers numbers;
  for (int number; numbers.size() < count; numbers.push_back(number - 1))
    require(in >> number && least <= number && number <= most, "a number is missing or too large");
  return numbers;
}
inline int count_of(std::istream& in, const std::string& word) { return read(in, word, 1, 0, 1 << 30)[0] + 1; }

inline Graph read_graph(std::istream& in, const std::string& word) {
  Graph graph(count_of(in, word));
  const Numbers ends = read(in, "", 2 * size_t(count_of(in, "")), 1, graph.size());
  for (size_t i = 0; i < ends.size(); ++i)
    if (ends[i] != ends[i ^ 1]) graph[ends[i]].insert(ends[i ^ 1]);
  return graph;
}

inline int depth_of_tree(const Graph& graph, const Numbers& parents) {
  Numbers levels(graph.size());
  for (int v = 0; v < std::ssize(graph); ++v)
    for (int above = v; above >= 0; above = parents[above])
      require(++levels[v] <= std::ssize(graph), "the parents form a cycle");
  for (int v = 0; v < std::ssize(graph); ++v) {
    for (int u : graph[v]) {
      while (levels[u] > levels[v]) u = parents[u];
      require(u == v || levels[u] < levels[v], "an edge does not join a vertex to its ancestor");
    }
  }
  return levels.empty() ? 0 : *std::max_element(levels.begin(), levels.end());
}

// Walks each branch set from one vertex, and ticks off the minor's edges on the way.
inline void check_minor(const Graph& graph, const Numbers& sets, Graph minor) {
  vector<bool> is_seen(graph.size()), is_walked(minor.size());
  for (int start = 0; start < std::ssize(graph); ++start) {
    if (sets[start] < 0 || is_seen[start]) continue;
    require(!is_walked[sets[start]], "a branch set is not connected");
    is_walked[sets[start]] = is_seen[start] = true;
    for (std::deque<int> queue = {start}; !queue.empty(); queue.pop_front()) {
      for (int u : graph[queue[0]]) {
        minor[sets[start]].erase(sets[u]);
        if (sets[u] == sets[start] && !is_seen[u]) is_seen[u] = true, queue.push_back(u);
      }
    }
  }
  require(std::count(is_walked.begin(), is_walked.end(), false) == 0, "a branch set is empty");
  for (const auto& row : minor) require(row.empty(), "the graph lacks an edge of the minor");
}

// Returns the lower and the upper bound. The graph is in PACE's format, without comments.
template <int... Words>
std::pair<int, int> check(std::istream& pace, std::istream& certificate, Run& run) {
  const Graph graph = (read(pace, "p", 0, 0, 0), read_graph(pace, "tdp"));
  require(count_of(certificate, "treedepth-certificate") == 1, "the version is not 1");
  const int depth = depth_of_tree(graph, read(certificate, "parents", graph.size(), 0, graph.size()));
  const int bound = count_of(certificate, "bound");
  require(bound <= depth, "the tree is shallower than the bound");
  const Graph minor = read_graph(certificate, "minor");
  const int n = minor.size();
  check_minor(graph, read(certificate, "sets", graph.size(), 0, n), minor);
  vector<Numbers> generators;
  for (int left = count_of(certificate, "generators"); left > 0; --left) {
    const Numbers& g = generators.emplace_back(read(certificate, "", n, 1, n));
    require(std::set(g.begin(), g.end()).size() == g.size(), "a generator is no permutation");
    for (int v = 0; v < n; ++v)
      for (int u : minor[v]) require(minor[g[v]].contains(g[u]), "a generator is no automorphism");
  }
  check_minor(minor, Numbers(n), Graph(n > 0));  // it is connected
  require((pace >> std::ws).eof() && (certificate >> std::ws).eof(), "a file goes on after its end");
  require(bound <= std::min(n, 1) || (bound <= n && refutes<Words...>(minor, generators, bound - 1, run)),
          "the minor has a tree that is shallower than the bound");
  return {bound, depth};
}

}  // namespace checker

#ifndef CHECKER_WITHOUT_MAIN
int main(int count, char** arguments) try {
  if (count < 3) return std::cerr << "usage: check GRAPH CERTIFICATE [THREADS [GIGABYTES]]\n", 2;
  checker::Run run{std::max<int>(1, count > 3 ? std::stoi(arguments[3]) : std::thread::hardware_concurrency())};
  if (count > 4) run.most_bytes = 1e9 * std::stod(arguments[4]);
  std::ifstream file(arguments[1]), certificate(arguments[2]);
  checker::require(file && certificate, "a file cannot be read");
  std::stringstream graph;
  for (std::string line; std::getline(file, line);) graph << (line[0] == 'c' ? "" : line) << '\n';
  auto verdict =
      std::async(std::launch::async, [&] { return checker::check<1, 2, 3, 6, 16>(graph, certificate, run); });
  while (verdict.wait_for(std::chrono::seconds(2)) != std::future_status::ready)
    std::cerr << "height " << run.height << ", " << run.sets << " sets so far\n";
  const auto [lower, upper] = verdict.get();
  std::cout << "tree-depth " << lower << (lower < upper ? ".." + std::to_string(upper) : "") << '\n';
} catch (const std::bad_alloc&) {
  return std::cerr << "undecided: out of memory\n", 3;
} catch (const std::exception& fault) {
  return std::cerr << "refused: " << fault.what() << '\n', 1;
}
#endif
