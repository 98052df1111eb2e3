#include "upper/pieces.hpp"

#include <condition_variable>
#include <mutex>
#include <numeric>

#include "base/parallel.hpp"
#include "upper/greedy.hpp"

namespace td {
namespace {

// A smaller piece stays with the thread that made it, unless it is one of very many.
constexpr int kWorthSharing = 1000;
constexpr int kManyParts = 5000;

// Each piece owns a run of the order and a seed, so the result does not depend on the threads.
struct Task {
  Piece piece;
  int first;
  uint64_t seed;
};

class Dissector {
 public:
  Dissector(int size, const SeparatorOf& separator_of) : order(size), separator_of_(separator_of) {}

  void split(const Graph& graph, IntSpan names, int above, int first, IntSpan separator,
             Random& random, Vector<Task>& own) {
    int* place = order.data() + first + graph.size();
    for (int v : separator) *--place = names[v];
    Ints position(graph.size(), -1);
    const int above_parts = graph.weight_of(separator);
    for_components(graph, separator, [&](IntSpan members) {
      const int start = std::exchange(first, first + members.size());
      if (members.size() <= 2) {
        for (size_t i = 0; i < members.size(); ++i) order[start + i] = names[members[i]];
        return;
      }
      Task task{induced(graph, names, members, position), start, random.next()};
      task.piece.above = above + above_parts;
      if (members.size() < kWorthSharing && graph.size() < kManyParts)
        return own.push_back(std::move(task));
      const std::lock_guard lock(mutex_);
      shared_.push_back(std::move(task));
      changed_.notify_one();
    });
  }

  void finish(Vector<Task>& own, Meter& meter) {
    while (!own.empty()) {
      Task task = std::move(own.back());
      own.pop_back();
      const Piece& piece = task.piece;
      Random random(task.seed);
      const Ints separator = meter.exhausted() ? Ints() : separator_of_(task.piece, random, meter);
      if (meter.exhausted() && separator.empty()) {
        std::copy(piece.names.rbegin(), piece.names.rend(), &order[task.first]);
      } else if (separator.empty()) {
        for (int v : greedy_order(piece.graph, random.between(0.5, 3), 1, random, meter)) {
          order[task.first++] = piece.names[v];
        }
      } else {
        split(piece.graph, piece.names, piece.above, task.first, separator, random, own);
      }
      meter.spend(500 + 40 * piece.graph.size() + 7 * piece.graph.targets.size());
    }
  }

  // Takes shared pieces until there are none, and no thread can make more.
  void work(Meter& meter) {
    std::unique_lock lock(mutex_);
    for (;;) {
      changed_.wait(lock, [&] { return !shared_.empty() || !busy_ || has_failed_; });
      if (shared_.empty() || has_failed_) return;
      try {
        Vector<Task> own;
        own.push_back(std::move(shared_.back()));
        shared_.pop_back();
        ++busy_;
        lock.unlock();
        finish(own, meter);
      } catch (...) {
        if (!lock) lock.lock();
        has_failed_ = true;
        changed_.notify_all();
        throw;
      }
      lock.lock();
      if (!--busy_) changed_.notify_all();
    }
  }

  Ints order;

 private:
  static Piece induced(const Graph& graph, IntSpan names, IntSpan members, Ints& position) {
    Piece part;
    part.names.resize(members.size());
    part.graph.offsets.resize(members.size() + 1);
    size_t arcs = 0;
    for (size_t i = 0; i < members.size(); ++i) {
      position[members[i]] = i;
      part.names[i] = names[members[i]];
      arcs += graph.degree(members[i]);
      if (!graph.weights.empty()) part.graph.weights.push_back(graph.weights[members[i]]);
    }
    Ints& targets = part.graph.targets;
    targets.resize(arcs + 1);
    arcs = 0;
    for (size_t i = 0; i < members.size(); ++i) {
      for (int u : graph[members[i]]) {
        targets[arcs] = position[u];
        arcs += position[u] >= 0 ? 1 : 0;  // keeps the arc, without a branch
      }
      part.graph.offsets[i + 1] = arcs;
    }
    targets.resize(arcs);
    return part;
  }

  const SeparatorOf& separator_of_;
  std::mutex mutex_;
  std::condition_variable changed_;
  Vector<Task> shared_;
  int busy_ = 0;
  bool has_failed_ = false;
};

}  // namespace

Ints order_by_separators(const Graph& graph, const SeparatorOf& separator_of, int threads,
                         Random& random, Meter& meter) {
  if (!graph.size()) return {};
  Dissector dissector(graph.size(), separator_of);
  std::iota(dissector.order.begin(), dissector.order.end(), 0);
  Vector<Task> own;
  dissector.split(graph, Ints(dissector.order), 0, 0, {}, random, own);
  dissector.finish(own, meter);
  for_metered_tasks(threads, threads, random, meter,
                    [&](int, Random&, Meter& share) { dissector.work(share); });
  return std::move(dissector.order);
}

}  // namespace td
