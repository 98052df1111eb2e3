// The positive-instance-driven search of Trimble's Bute: list every set that can be a subtree of
// height 1, from those every one of height 2, and so on. layered_search.hpp has the search,
// block.hpp its pruning, and savable_search.hpp the saving.
#pragma once

#include "exact/group.hpp"
#include "exact/records.hpp"
#include "exact/search.hpp"

namespace td {

// Ends a search in place of the answer no, if it has built a heavy block. See heavy_parts.hpp.
struct HeavyBlock : std::exception {};

// A search whose work can be saved, or done elsewhere. The work for one height is to try each child
// of each root as the first one. Only `combine` may run beside another call.
//
// All that it hands out has a stamp, and it refuses what comes back with the wrong one.
class BottomUpSearch : public Search {
 public:
  // The height of the blocks being built, and how many blocks they are built from.
  virtual int height() const = 0;
  virtual int64_t layer_size() const = 0;
  // Of that height. Two searches have the same stamps if they have the same graph, depth, rules
  // and orbits. That only guards against a mix-up: whoever pairs them compares all those in full.
  virtual Stamp stamp() const = 0;

  // A search that goes on from another must be told of that one's heaviest block.
  virtual void note_load(int load) = 0;

  // For each root, its number of children, and how many of them have been tried as the first.
  virtual Ints totals() const = 0;
  virtual Ints progress() const = 0;
  // Takes over progress that was made elsewhere, in place of its own.
  virtual void set_progress(Stamp stamp, IntSpan progress) = 0;

  // The blocks of the height below, in pieces. While it filters, they are those of this height.
  virtual int layer_pieces() const = 0;
  virtual StampedRecords layer_piece(int piece) const = 0;
  // Starts on `height`, from the pieces of the height below in their order. A helper can then only
  // `combine`, and needs less memory.
  virtual void load_layer(int height, const StampedSpans& pieces, bool is_helper, int threads) = 0;
  // Adds a piece of a height that was skipped, which only `order` needs.
  virtual void remember(int height, StampedSpan piece) = 0;

  // The steps that `advance` repeats. Once all the progress is made, the blocks are filtered, piece
  // by piece, and take the place of the height below. `finish_layer` filters the pieces that are
  // left.
  virtual void combine_here(Meter& meter, int threads) = 0;
  virtual void filter_here(Meter& meter, int threads) = 0;
  virtual std::optional<bool> finish_layer(Meter& meter, int threads) = 0;

  virtual int filtered_pieces() const = 0;
  // Takes over the first pieces from a search with the same `words`, which decide a block's piece.
  virtual void load_filtered(const StampedSpans& pieces, int threads) = 0;
  virtual int words() const = 0;

  virtual void keep_log() = 0;
  // What was found since the last call: the blocks, and the discarded sets.
  virtual std::pair<StampedRecords, StampedRecords> take_log() = 0;
  // Combining only adds to what was found, so a log can wait until the filtering. One that is saved
  // already does not go into the log again. Discarded sets hold at every later height too.
  virtual void replay(const StampedSpans& logs, bool is_saved, int threads) = 0;

  // Returns the log for some ranges of first children, each as (root, first, last). It returns
  // nothing if the limits expire.
  virtual std::optional<StampedRecords> combine(IntSpan ranges, std::shared_ptr<Limits> limits,
                                                Meter& meter) const = 0;
};

// Low-numbered vertices are preferred near the root, so they should be those of high degree.
std::unique_ptr<BottomUpSearch> bottom_up_search(const Graph& graph, int depth, BlockRules rules,
                                                 Group group, std::shared_ptr<Limits> limits);

}  // namespace td
