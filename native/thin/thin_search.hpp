// A top-down search for long and thin graphs, which learns obstacles.
//
// The path at the top of a tree is a separator, unless the tree is a path. Its vertices may stand
// in any order, so a separator X in it that holds no smaller one may stand first. A connected set
// with more than d vertices therefore fits in d levels exactly if, for some such X, every component
// of the rest fits in d - |X|.
//
// A component that does not fit gives an obstacle (obstacles.hpp). That rules out most of the other
// separators before they are complete, here and in every other set that holds it.
//
// With floors, all that holds as long as the path stays at or above the highest floor. If it
// reaches further down, it has every vertex of that floor, and any one of those may stand first. So
// that root is tried too.
#pragma once

#include <deque>
#include <optional>

#include "thin/obstacles.hpp"
#include "thin/separators.hpp"
#include "thin/shapes.hpp"

namespace td {

class ThinSearch {
 public:
  ThinSearch(const Graph& graph, const std::shared_ptr<Limits>& limits);
  ThinSearch(const ThinSearch&) = delete;

  // Drops the question that is open, and asks whether a connected set fits in so many levels. All
  // that was learnt stays.
  void ask(IntSpan vertices, int depth);
  // No answer means "call again". After an allocation has failed, the search must be dropped.
  std::optional<bool> advance(Meter& meter);

  // After the answer yes: the vertices of such a tree, children first.
  Ints order();
  // After the answer no: some of the vertices that do not fit either.
  Ints obstacle() const { return obstacles_.members(refutation_); }
  int obstacle_bound() const { return obstacles_.bound(refutation_); }

  const Graph& graph() const { return graph_; }
  // Before a question about other vertices, for which the obstacles so far would be looked through
  // in vain. A few shapes may stay, since the small ones come up everywhere.
  void forget();

 private:
  // A separator that waits for its turn. Its vertices are in a frame's `waiting_vertices`.
  struct Candidate {
    float score;
    int start, size;
    bool operator<(const Candidate& other) const { return score > other.score; }
  };

  // Once no separator is left, a set is known not to fit. Two of its parts are then tried, since a
  // smaller obstacle rules out far more.
  enum class Stage { kSeparators, kSmallPart, kBlamedPart };

  // An open question. Its `graph` has the `members` as the vertices from 0.
  struct Frame {
    Ints members;
    int depth;
    Graph graph;
    int shape;
    std::vector<Ints> obstacles;  // those within it, by their bound
    int first_new;                // the obstacles from this number on are not filed there yet

    Separators separators;
    std::vector<Candidate> waiting;  // a heap
    Ints waiting_vertices;

    int lone_root;  // the vertex of the highest floor, if it is yet to be tried as the root, or -1

    Ints separator;           // the one that is being tried
    std::vector<Ints> parts;  // what it leaves and is not known to fit, the largest last

    // For each vertex, the obstacles with it that have ruled something out, by their weight.
    std::vector<float> blame;
    Stage stage;
  };

  static constexpr int kFits = -1;

  void open(Ints members, int depth, Meter& meter);
  void inherit(Frame& frame, const Frame* parent, Meter& meter);
  void file_new_obstacles(Frame& frame);
  void step(Frame& frame, Meter& meter);
  void shrink(Frame& frame, Meter& meter);
  Ints most_blamed(const Frame& frame, int size, Meter& meter) const;
  void take_answer(Frame& frame, int answer, Meter& meter);
  void consider(Frame& frame, IntSpan separator, Meter& meter);
  bool is_ripe(const Frame& frame) const;
  void try_best(Frame& frame, Meter& meter);
  void begin_parts(Frame& frame, Meter& meter);
  bool is_ruled_out(Frame& frame, IntSpan separator, Meter& meter);
  void restrict(Frame& frame, int obstacle, Meter& meter);
  void close_with_tree(Frame& frame);
  void close_refuted(Frame& frame, int obstacle);
  bool split(const Graph& graph, IntSpan separator);
  std::vector<Ints> parts_of(IntSpan members) const;

  const Graph graph_;
  Obstacles obstacles_;
  Shapes shapes_;
  Ints question_;
  int depth_ = 0;
  bool is_begun_ = true;
  std::deque<Frame> frames_;  // those beyond `open_` only keep their memory
  size_t open_ = 0;
  // Of the last frame to close, until it is taken: `kFits`, or an obstacle.
  std::optional<int> answer_;
  int refutation_ = 0;

  Ints part_of_, part_sizes_, queue_, touched_by_;
  Words bits_;
  Graph scratch_;
};

}  // namespace td
