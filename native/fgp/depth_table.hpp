// The tree-depth of every vertex set up to a given size, one byte each.
//
// With no bound on the size this is the paper's A_0. With the bound (1/2 - eps) n it holds td* of
// the states of the first type, which is their tree-depth (Corollary 1).
#pragma once

#include <unordered_map>

#include "base/buffer.hpp"
#include "fgp/layout.hpp"

namespace td {

class DepthTable {
 public:
  DepthTable(const Graph& graph, int max_size, std::shared_ptr<Limits> limits);

  // Layers are filled in ascending order. False if the limits expired on the way.
  bool fill_layer(int layer, int threads);

  int lookup(Set set) const { return depths_[layout_.index(set)]; }

  // The tree-depth of a set of any size: A_0 on that set, which stops where the table begins.
  int depth(Set set) const;

  const WordGraph& graph() const { return graph_; }
  const Layout& layout() const { return layout_; }
  const std::shared_ptr<Limits>& limits() const { return limits_; }

 private:
  void fill(Batch& batch);
  void delete_high_vertices(Set high, uint8_t* codes) const;
  void delete_low_vertices(Batch& batch, int column) const;
  int depth_above_table(Set set, std::unordered_map<Set, int>& known) const;

  WordGraph graph_;
  Layout layout_;
  std::shared_ptr<Limits> limits_;
  Buffer<uint8_t> depths_;
};

}  // namespace td
