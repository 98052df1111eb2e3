// Routes flow between all pairs of terminals so that no vertex carries much.
//
// Each source sends its flow along a shortest-path tree, in which a vertex grows longer with every
// flow that it carries (multiplicative weights). Nothing here is trusted: the walks are checked.
#pragma once

#include "base/buffer.hpp"
#include "base/graph.hpp"
#include "base/random.hpp"

namespace td {

// How far one round of learning goes.
struct Learning {
  double fading;   // the share of the loads that is new; it is positive
  double rate;     // a terminal at twice the mean distance loses a factor of e^rate
  double pull;     // the share of its way by which a weight returns to its mean
  double step;     // a high load raises the price of a vertex by this share, for good,
  double damping;  // and makes it 1 + this times as long, for the next round
};

class Router {
 public:
  // The graph is connected. Every vertex starts as a terminal of the same weight.
  Router(const Graph& graph, uint64_t seed, std::shared_ptr<Limits> limits);

  // Starts the learning from these weights instead. They are positive.
  void set_weights(IntSpan weights);

  // Routes from some sources, and shifts weight to the terminals that were cheap to reach. That
  // draws it out of whatever hangs behind a small cut.
  void learn(int sources, const Learning& learning, int threads, Meter& meter);

  // Draws the sources and the sinks by those weights, and forgets all loads.
  void choose_terminals(int sources, int sinks);

  // Routes the next sources in turn, or routes them again. Over one pass, the length of a
  // vertex with a high load grows by a factor of about e^step against that of an idle one.
  void route(int count, double step, int threads, Meter& meter);

  // How many of the largest loads add up to 2/3, once every source is routed.
  double estimate() const;

  const Ints& sources() const { return sources_; }
  const Ints& sink_weights() const { return sink_weights_; }
  // For each vertex, the share of all flow that passes through it.
  const std::vector<double>& loads() const { return loads_; }
  // All the walks, in the format of check/routes.hpp.
  std::vector<uint8_t> steps() const;

 private:
  struct Tree;
  using Walk = ChargedVector<uint8_t>;

  double high_load() const;
  void raise_lengths(const std::vector<double>& added, double step);
  void damp_lengths(double damping);
  Ints draw(int count);
  void grow(Tree& tree, int source, int sinks, Meter& meter) const;
  void write_walk(Tree& tree, Walk& walk) const;
  void add_load(int source, const Walk& walk, double sign);

  const Graph graph_;
  Random random_;
  std::shared_ptr<Limits> limits_;
  std::vector<double> weights_, mean_weights_, loads_;
  std::vector<float> prices_, lengths_;
  Ints sources_, sink_weights_;
  int sinks_ = 0;
  int sink_total_ = 0;
  int routed_ = 0;
  int rounds_ = 0;
  std::vector<Walk> walks_;
  size_t next_ = 0;
};

}  // namespace td
