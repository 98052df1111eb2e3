#include "fgp/depth_table.hpp"

namespace td {

constexpr uint8_t kMaybeDisconnected = 1;
constexpr uint8_t kDisagree = 2;

DepthTable::DepthTable(const Graph& graph, int max_size, std::shared_ptr<Limits> limits)
    : graph_(graph),
      layout_(graph.size(), max_size),
      limits_(limits),
      depths_(limits, layout_.entries()) {}

bool DepthTable::fill_layer(int layer, int threads) {
  return layout_.for_batches(layer, threads, *limits_, [this](Batch& batch) { fill(batch); });
}

// Deleting a vertex lowers tree-depth by at most one and never raises it, so two deletions with
// different values show that td(S) is the larger. If all agree, td(S) is one more when S is
// connected (equation 1) and the same when it is not (some deletion spares a deepest component).
void DepthTable::fill(Batch& batch) {
  const int length = layout_.row_length(count(batch.highs[0]));
  for (int lane = 0; lane < batch.size; ++lane) {
    delete_high_vertices(batch.highs[lane], batch.rows[lane]);
  }
  batch.rows_to_columns(length);
  for (int column = 0; column < length; ++column) delete_low_vertices(batch, column);
  batch.columns_to_rows(length);
  for (int lane = 0; lane < batch.size; ++lane) {
    std::copy_n(batch.rows[lane], length, &depths_[layout_.row_start(batch.highs[lane])]);
  }
}

// A code is four times the largest value, plus the two flags.
void DepthTable::delete_high_vertices(Set high, uint8_t* __restrict codes) const {
  const int length = padded(layout_.row_length(count(high)));
  const uint8_t* others[WordGraph::kMaxVertices];
  int other_count = 0;
  for (Set rest = high; rest; rest &= rest - 1) {
    others[other_count++] = &depths_[layout_.row_start(high ^ lowest(rest))];
  }
  const bool has_core = high && graph_.first_component(high) == high;
  const uint16_t far = ~graph_.touched(high);
  const uint8_t always = has_core ? 0 : kMaybeDisconnected;
  const uint16_t* lows = layout_.lows();
  for (int first = 0; first < length; first += kLanes) {
    uint8_t least[kLanes], most[kLanes];
    FOR_LANES(i, kLanes) {
      least[i] = 255;
      most[i] = 0;
    }
    for (int other = 0; other < other_count; ++other) {
      const uint8_t* values = others[other] + first;
      FOR_LANES(i, kLanes) {
        least[i] = min8(least[i], values[i]);
        most[i] = max8(most[i], values[i]);
      }
    }
    FOR_LANES(i, kLanes) {
      codes[first + i] = 4 * most[i] | (least[i] < most[i] ? kDisagree : 0) |
                         (lows[first + i] & far ? kMaybeDisconnected : 0) | always;
    }
  }
}

void DepthTable::delete_low_vertices(Batch& batch, int column) const {
  const Set low = layout_.low_at(column);
  const uint8_t no_high = batch.highs[0] ? 0 : 255;
  uint8_t codes[kLanes], least[kLanes], most[kLanes], doubtful[kLanes];
  std::memcpy(codes, batch.columns[column], kLanes);
  FOR_LANES(i, kLanes) {
    most[i] = codes[i] / 4;
    least[i] = (codes[i] & kDisagree ? 0 : most[i]) | no_high;
  }
  for (Set rest = low; rest; rest &= rest - 1) {
    const uint8_t* values = batch.columns[layout_.column_of(low ^ lowest(rest))];
    FOR_LANES(i, kLanes) {
      least[i] = min8(least[i], values[i]);
      most[i] = max8(most[i], values[i]);
    }
  }
  FOR_LANES(i, kLanes) {
    const uint8_t agree = least[i] == most[i];
    doubtful[i] = agree & codes[i];
    most[i] += agree;
  }
  uint8_t* const depths = batch.columns[column];
  std::memcpy(depths, most, kLanes);
  for_flagged(doubtful, batch.size, [&](int lane) {
    const Set set = batch.highs[lane] | low;
    if (graph_.first_component(set) != set) --depths[lane];
  });
}

int DepthTable::depth(Set set) const {
  if (count(set) <= layout_.max_size()) return lookup(set);
  std::unordered_map<Set, int> known;
  return depth_above_table(set, known);
}

int DepthTable::depth_above_table(Set set, std::unordered_map<Set, int>& known) const {
  if (count(set) <= layout_.max_size()) return lookup(set);
  if (const auto found = known.find(set); found != known.end()) return found->second;
  int depth = count(set);
  if (const Set component = graph_.first_component(set); component != set) {
    depth = depth_above_table(component, known);
    depth = std::max(depth, depth_above_table(set ^ component, known));
  } else {
    for (Set rest = set; rest; rest &= rest - 1) {
      depth = std::min(depth, 1 + depth_above_table(set ^ lowest(rest), known));
    }
  }
  return known[set] = depth;
}

}  // namespace td
