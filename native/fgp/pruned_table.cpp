#include "fgp/pruned_table.hpp"

namespace td {
namespace {

// Threads may compute the same entry of size t at once. They all arrive at the same value.
uint8_t load(uint8_t& slot) { return load_shared(slot); }
void store(uint8_t& slot, uint8_t value) { store_shared(slot, value); }

// The vertices with at least one, and with at least two, neighbours in a growing set.
struct Cover {
  Set once = 0;
  Set twice = 0;

  void add(const WordGraph& graph, Set vertices) {
    for (; vertices; vertices &= vertices - 1) {
      const Set row = graph.row(std::countr_zero(vertices));
      twice |= once & row;
      once |= row;
    }
  }
};

// A part of a set that stays connected when any one vertex is deleted. An edge is one, and so is
// the result of adding a vertex with two neighbours in it.
struct Block {
  Set members = 0;
  Cover cover;

  void grow(const WordGraph& graph, Set within) {
    while (const Set joining = cover.twice & within & ~members) {
      members |= joining;
      cover.add(graph, joining);
    }
  }
};

Block large_block(const WordGraph& graph, Set within) {
  Block best;
  for (Set rest = within; rest & ~best.members; rest &= rest - 1) {
    const Set partners = graph.row(std::countr_zero(rest)) & within;
    if (!partners || lowest(rest) & best.members) continue;
    Block block{lowest(rest) | lowest(partners), {}};
    block.cover.add(graph, block.members);
    block.grow(graph, within);
    if (count(block.members) > count(best.members)) best = block;
  }
  return best;
}

}  // namespace

PrunedTable::PrunedTable(const DepthTable& small)
    : small_(small),
      graph_(small.graph()),
      layout_(small.layout()),
      t_(layout_.max_size()),
      entries_(small.limits(), layout_.entries()) {
  for (Set low = 0; low <= layout_.low_mask(); ++low) {
    Cover cover;
    cover.add(graph_, low);
    low_cover_.emplace_back(cover.once, cover.twice);
  }
}

bool PrunedTable::fill_layer(int layer, int threads) {
  return layout_.for_batches(layer, threads, *small_.limits(), [this](Batch& b) { fill(b); });
}

Set PrunedTable::key_of(Set state, Set neighbours) const {
  const Set outside = graph_.all() & ~state;
  if (count(outside) <= t_) return outside;
  Set spare = outside & ~neighbours;
  for (int size = count(neighbours); size < t_; ++size) spare &= spare - 1;
  return outside & ~spare;
}

int PrunedTable::pruned_depth(Set state) {
  if (count(state) <= t_) return small_.lookup(state);
  const Set neighbours = graph_.neighbours(state);
  if (count(neighbours) > t_) return kInfinite;
  // With n = 3t + 2, two states of t + 1 vertices can share a key. Their parts are all small.
  if (2 * count(state) <= graph_.size() - t_) return recurrence(state);
  return entry(key_of(state, neighbours)) / 2;
}

int PrunedTable::recurrence(Set state) {
  int best = kInfinite - 1;
  for (Set roots = state; roots; roots &= roots - 1) {
    int deepest = 0;
    Set rest = state ^ lowest(roots);
    while (count(rest) > t_ && deepest < best) {
      const Set component = graph_.first_component(rest);
      deepest = std::max(deepest, pruned_depth(component));
      rest ^= component;
    }
    if (rest && deepest < best) deepest = std::max(deepest, small_.lookup(rest));
    best = std::min(best, deepest);
  }
  return best + 1;
}

uint8_t PrunedTable::entry(Set removed) {
  uint8_t& slot = entries_[layout_.index(removed)];
  uint8_t value = load(slot);
  if (!value) store(slot, value = compute_entry(removed));
  return value;
}

uint8_t PrunedTable::compute_entry(Set removed) {
  Set rest = graph_.all() & ~removed;
  int others = 0;
  Set largest = 0;
  while (count(rest) > t_) {
    Set component = graph_.first_component(rest);
    rest ^= component;
    if (count(component) > count(largest)) std::swap(component, largest);
    if (component) others = std::max(others, pruned_depth(component));
  }
  if (rest) others = std::max(others, small_.lookup(rest));
  // Without a large component no state is kept here, and the entry is only read as a maximum.
  if (count(largest) <= t_) return 2 * std::max(others, small_.lookup(largest));
  const bool kept_here = key_of(largest, graph_.neighbours(largest)) == removed;
  const int depth = kept_here ? recurrence(largest) : pruned_depth(largest);
  return 2 * depth + (others > depth);
}

// The columns where X has t vertices. If S = V - X has no cut vertex and every other vertex has two
// neighbours in S, each S - v is connected with t + 1 neighbours. None is a state, so td* is
// infinite. On dense graphs this settles almost every entry.
void PrunedTable::fill_last_columns(Set high, int first, int last) {
  uint8_t* const row = &entries_[layout_.row_start(high)];
  const Set all = graph_.all();
  const Set low_mask = layout_.low_mask();
  const bool parts_are_large = graph_.size() - t_ - 1 > t_;
  const Block base = large_block(graph_, all & ~high & ~low_mask);
  for (int i = first; i < last; ++i) {
    const Set removed = high | layout_.low_at(i);
    const Set state = all & ~removed;
    const Set joining = base.cover.twice & state & low_mask;
    const auto [once, twice] = low_cover_[joining];
    Block block{base.members | joining,
                {base.cover.once | once, base.cover.twice | twice | (base.cover.once & once)}};
    if (block.cover.twice != all) block.grow(graph_, state);
    if (block.cover.twice == all && parts_are_large) {
      store(row[i], 2 * kInfinite);
    } else if (!load(row[i])) {
      store(row[i], compute_entry(removed));
    }
  }
}

// The least entry over the high roots of each S = V - X. Where S is not connected it is made odd.
void PrunedTable::add_high_vertices(Set high, int inner, uint8_t* __restrict least) const {
  const Set low_mask = layout_.low_mask();
  const Set high_rest = graph_.all() & ~high & ~low_mask;
  std::fill_n(least, padded(inner), 255);
  for (Set rest = high_rest; rest; rest &= rest - 1) {
    const uint8_t* values = &entries_[layout_.row_start(high | lowest(rest))];
    for (int first = 0; first < inner; first += kLanes) {
      FOR_LANES(i, kLanes) least[first + i] = min8(least[first + i], values[first + i]);
    }
  }
  const Set piece = graph_.first_component(high_rest);
  const Set near_piece = piece | graph_.touched(piece);
  if (!((high_rest | low_mask) & ~near_piece)) return;
  for (int i = 0; i < inner; ++i) {
    const Set state = high_rest | (low_mask ^ layout_.low_at(i));
    if (graph_.flood(piece ? near_piece & state : lowest(state), state) != state) least[i] = 1;
  }
}

// For a connected S an even minimum is exact, as no root can do better than its entry says. An odd
// one is left to the general recurrence.
void PrunedTable::fill(Batch& batch) {
  const int layer = count(batch.highs[0]);
  const int length = layout_.row_length(layer);
  const int inner = layout_.lows_up_to(t_ - layer - 1);
  uint8_t* rows[kLanes];
  int unwritten[kLanes];
  for (int lane = 0; lane < batch.size; ++lane) {
    const Set high = batch.highs[lane];
    if (inner < length) fill_last_columns(high, inner, length);
    if (!inner) continue;
    rows[lane] = &entries_[layout_.row_start(high)];
    unwritten[lane] = inner;
    add_high_vertices(high, inner, batch.rows[lane]);
    std::copy(rows[lane] + inner, rows[lane] + length, batch.rows[lane] + inner);
  }
  if (!inner) return;

  batch.rows_to_columns(length);
  for (int column = inner - 1; column >= 0; --column) {
    const Set low = layout_.low_at(column);
    uint8_t* const entries = batch.columns[column];
    uint8_t least[kLanes], odd[kLanes];
    std::memcpy(least, entries, kLanes);
    for (Set rest = layout_.low_mask() ^ low; rest; rest &= rest - 1) {
      const uint8_t* values = batch.columns[layout_.column_of(low | lowest(rest))];
      FOR_LANES(i, kLanes) least[i] = min8(least[i], values[i]);
    }
    FOR_LANES(i, kLanes) {
      odd[i] = least[i] & 1;
      least[i] = min8(least[i], 2 * kInfinite - 2) + 2;
    }
    std::memcpy(entries, least, kLanes);
    for_flagged(odd, batch.size, [&](int lane) {
      // The general recurrence reads the table, so it should find this row's earlier results there.
      for (int& i = unwritten[lane]; i > column + 1; --i)
        rows[lane][i - 1] = batch.columns[i - 1][lane];
      entries[lane] = compute_entry(batch.highs[lane] | low);
    });
  }
  batch.columns_to_rows(inner);
  for (int lane = 0; lane < batch.size; ++lane) std::copy_n(batch.rows[lane], inner, rows[lane]);
}

}  // namespace td
