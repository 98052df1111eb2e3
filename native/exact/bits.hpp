// Vertex sets of a fixed number of words, and a graph made of them.
#pragma once

#include <bit>
#include <compare>

#include "base/graph.hpp"

namespace td {

template <int W>
struct Bits {
  uint64_t words[W] = {};

  static Bits of(int v) { return Bits().add(v); }
  static Bits first(int count) {
    Bits bits;
    for (int v = 0; v < count; ++v) bits.add(v);
    return bits;
  }

  Bits& add(int v) {
    word(v) |= uint64_t{1} << (v & 63);
    return *this;
  }
  void add_if(int v, bool wanted) { word(v) |= uint64_t{wanted} << (v & 63); }
  Bits& remove(int v) {
    word(v) &= ~(uint64_t{1} << (v & 63));
    return *this;
  }
  bool has(int v) const { return words[W == 1 ? 0 : v >> 6] >> (v & 63) & 1; }

  bool any() const {
    uint64_t all = 0;
    for (uint64_t word : words) all |= word;
    return all;
  }
  bool meets(const Bits& other) const { return (*this & other).any(); }
  bool within(const Bits& other) const { return !(*this - other).any(); }
  int count() const {
    int total = 0;
    for (uint64_t word : words) total += std::popcount(word);
    return total;
  }
  // The least vertex, or -1.
  int least() const {
    for (int i = 0; i < W; ++i) {
      if (words[i]) return 64 * i + std::countr_zero(words[i]);
    }
    return -1;
  }
  // Of a set that is not empty.
  int greatest() const {
    int last = 0;
    for (int i = 1; i < W; ++i) last = words[i] ? i : last;
    return 64 * last + 63 - std::countl_zero(words[last]);
  }
  uint64_t hash() const {
    uint64_t hash = 0;
    for (uint64_t word : words) {
      hash = (hash ^ word) * 0x9e3779b97f4a7c15;
      hash ^= hash >> 29;
    }
    return hash * 0xbf58476d1ce4e5b9;
  }
  // A short hash that does not depend on the width.
  uint16_t lot() const {
    uint64_t sum = 0;
    for (int i = 0; i < W; ++i) sum += (words[i] ^ words[i] >> 32) * (2 * i + 1);
    return sum * 0x9e3779b97f4a7c15 >> 48;
  }

  template <class Body>
  void each(Body body) const {
    find([&](int v) {
      body(v);
      return false;
    });
  }
  // Whether test(v) holds for some vertex. They are tried in ascending order.
  template <class Test>
  bool find(Test test) const {
    for (int i = 0; i < W; ++i) {
      for (uint64_t rest = words[i]; rest; rest &= rest - 1) {
        if (test(64 * i + std::countr_zero(rest))) return true;
      }
    }
    return false;
  }

  friend Bits operator|(Bits a, const Bits& b) { return a |= b; }
  friend Bits operator&(Bits a, const Bits& b) { return a &= b; }
  friend Bits operator-(Bits a, const Bits& b) { return a -= b; }
  Bits& operator|=(const Bits& other) {
    for (int i = 0; i < W; ++i) words[i] |= other.words[i];
    return *this;
  }
  Bits& operator&=(const Bits& other) {
    for (int i = 0; i < W; ++i) words[i] &= other.words[i];
    return *this;
  }
  Bits& operator-=(const Bits& other) {
    for (int i = 0; i < W; ++i) words[i] &= ~other.words[i];
    return *this;
  }
  auto operator<=>(const Bits&) const = default;

 private:
  uint64_t& word(int v) { return words[W == 1 ? 0 : v >> 6]; }
};

// The work of reaching one vertex in a search for a component.
template <int W>
constexpr int kTicksPerVisit = 2 + W / 4;

template <int W>
struct BitGraph {
  using Set = Bits<W>;

  explicit BitGraph(const Graph& graph) : rows(graph.size()), all(Set::first(graph.size())) {
    for (int v = 0; v < graph.size(); ++v) {
      for (int u : graph[v]) rows[v].add(u);
      floors.push_back(graph.floor(v));
      if (std::ssize(with_floor_above_) <= floors[v]) with_floor_above_.resize(floors[v] + 1);
      for (int height = 0; height < floors[v]; ++height) with_floor_above_[height].add(v);
    }
  }

  int size() const { return rows.size(); }
  int highest_floor() const { return with_floor_above_.size() - 1; }
  const Set& with_floor_above(int height) const {
    return with_floor_above_[std::min(height, highest_floor())];
  }

  // The component of `within` that holds `seed`. `touched` gets all that is adjacent to it.
  Set flood(Set seed, const Set& within, Set& touched) const {
    touched = {};
    for (Set frontier = seed; frontier.any(); seed |= frontier) {
      frontier.each([&](int v) { touched |= rows[v]; });
      frontier = (touched & within) - seed;
    }
    return seed;
  }

  // Removes the component of the least vertex from `rest`, and returns it.
  Set take_component(Set& rest, Set& touched) const {
    const Set component = flood(Set::of(rest.least()), rest, touched);
    rest -= component;
    return component;
  }
  Set take_component(Set& rest) const {
    Set touched;
    return take_component(rest, touched);
  }

  std::vector<Set> rows;
  Set all;
  Ints floors;

 private:
  std::vector<Set> with_floor_above_;
};

}  // namespace td
