// Lists the separators of a connected graph that hold no smaller one, and that obstacles allow.
//
// Each vertex of such a separator X touches every component of the rest. Call one component the
// right side, and all the others the left. The search keeps, for each vertex, which of these three
// places it may still take. It chooses the first vertex of X, and a neighbour of that on each side.
// Then it takes a shortest path from left to right, and branches on where that first meets X. In a
// mesh such a path only goes round one face, so a step does not depend on the size of the graph.
#pragma once

#include "base/limits.hpp"
#include "thin/slacks.hpp"

namespace td {

class Separators {
 public:
  // Starts afresh on this graph, which must outlive the listing. No separator exceeds `most_size`.
  void start(const Graph& graph, int most_size);

  enum class News {
    kNone,       // the meter has run out, or a round has ended
    kSeparator,  // `chosen` is one. Some come twice, or hold a smaller one.
    kTooLarge,   // `chosen` may grow to one in a later round, unless `slacks` now learns otherwise
  };
  // The separators come in rounds, the small ones first.
  News advance(Meter& meter);
  IntSpan chosen() const { return slacks.separator(); }
  bool is_finished() const { return is_finished_; }
  // The greatest size of this round.
  int size_limit() const { return size_limit_; }

  // It lists only what the obstacles here allow. More may be added at any time.
  Slacks slacks;

 private:
  // The places that a vertex may take. Once it is chosen for the separator, it has only `kChosen`.
  enum Place : uint8_t { kLeft = 1, kRight = 2, kTop = 4, kChosen = 8 };
  static constexpr uint8_t kAnywhere = kLeft | kRight | kTop;

  enum class Question { kFirstVertex, kLeftNeighbour, kRightNeighbour, kCrossing };

  // Which of some vertices is the first to take a certain place? They are `options_` from `first`.
  struct Choice {
    Question question;
    size_t first, next;
    size_t trail_size;  // before the option that is being tried
  };
  struct Change {
    int vertex;
    uint8_t places;
  };

  void end_round();
  void ask(Question question, IntSpan options);
  News take_next_option(Meter& meter);
  bool is_option(Question question, int v) const;
  bool rule_out(Question question, int v);
  News try_option(Question question, int v, Meter& meter);
  void put_on(Place side, int v, Meter& meter);
  bool choose_forced(Meter& meter);
  News cut_next_path(Meter& meter);
  int least_size() const;
  bool may_go_on() const;
  bool may_choose(int v) const { return (places_[v] & kTop) && slacks.allows(v); }
  void choose(int v);
  bool narrow(int v, uint8_t places);
  bool touches_both_sides(Meter& meter);
  void find_path(Meter& meter);
  void undo_to(size_t trail_size);

  const Graph* graph_ = nullptr;
  int most_size_ = 0;
  int size_limit_ = 0;
  int done_size_ = 0;  // the limit of the round before
  bool is_finished_ = false;

  std::vector<uint8_t> places_;
  Ints not_left_;
  std::vector<Change> trail_;
  std::vector<Choice> choices_;
  Ints options_;
  Ints first_vertices_;
  // For each first vertex, the least size of its separators that are still to come.
  Ints next_sizes_;
  bool is_too_large_ = false;

  Ints path_, queue_, came_from_;
};

}  // namespace td
