// The annealer's one move: take a vertex out of its bag and let it sink along one branch.
//
// At each bag that it passes, the vertex follows one of the children that hold neighbours of it.
// The other such children must stay comparable with it, so each is either dragged along to hang
// below it, which is a rotation, or has those few neighbours lifted into the bag, which shifts the
// separator. The vertex comes to rest where the weight is least.
#pragma once

#include "base/limits.hpp"
#include "base/random.hpp"
#include "upper/bag_tree.hpp"

namespace td {

class SinkMove {
 public:
  SinkMove(const Graph& graph, BagTree& tree, Random& random, Meter& meter);

  // Moves v unless that multiplies the weight of its bag's subtree by more than `tolerance`.
  // Returns the vertex that took its place, or else v.
  int attempt(int v, double tolerance, double negligible);

 private:
  // What a move knows about a bag on the way from v's bag down to a neighbour.
  struct Trace {
    int64_t stamp = 0;
    int branch;          // the child of v's bag that it lies under, or -1 if it is an ancestor
    int first_child;     // of the children that hold neighbours
    int next_sibling;    //
    int first_here;      // of the neighbours in the bag itself, as an index into `neighbours_`
    int here;            // how many those are
    int weight_here;     // and their weight
    int in_branch;       // for a child of v's bag, the neighbours in its subtree
    double below;        // its `below` once its neighbours are lifted
    double floors_here;  // the floor weights of the neighbours in the bag itself
  };
  struct Neighbour {
    int vertex, next;
  };
  // One bag that v passes.
  struct Step {
    int bag, size;
    double below;         // after any lift
    double touched;       // the weight of the children that hold neighbours
    double followed;      // the weight of the child that v goes on to
    size_t dragged_from;  // where this bag's children start in `dragged_`
  };
  struct Rest {
    int step = -1;
    bool splits = false;
    double weight;
  };

  bool trace_neighbours(int v, int home);
  Trace& start_trace(int bag, int branch);
  bool gather_lift(int child, int limit);
  void try_lift(Step& step);
  Rest descend(int home, double limit);
  void apply(int v, const Rest& rest);
  double settle(int v, Step& last, bool splits, double carried);

  const Graph& graph_;
  BagTree& tree_;
  Random& random_;
  Meter& meter_;
  Vector<Trace> traces_;
  std::vector<Neighbour> neighbours_;
  std::vector<Step> steps_;
  Ints walk_, dragged_, lift_bags_, lifted_;
  int lift_step_ = -1;
  int own_size_ = 1;      // the weight of the vertex that moves
  double own_floor_ = 0;  // and its floor weight
  double lifted_floors_ = 0;
  int64_t stamp_ = 0;
  double negligible_ = 0;
};

}  // namespace td
