// Hands out the work of one height to threads, root by root, and knows how far each root has come.
#pragma once

#include <condition_variable>
#include <optional>

#include "exact/combiner.hpp"

namespace td {

template <int W>
class RootQueue {
 public:
  // One thread's part in the work on a root.
  struct Task {
    std::shared_ptr<Combiner<W>> combiner;
    typename Combiner<W>::Share share;
  };

  // It starts with nothing to do.
  RootQueue(int roots, std::shared_ptr<Limits> limits)
      : roots_(roots),
        limits_(std::move(limits)),
        totals_(roots),
        starts_(roots),
        next_root_(roots) {}

  // The three functions below are for the threads at work, and all others for the time between.

  // Prefers a paused task, and then a new root. When none is left, threads share the last ones.
  // build(root, first, last) makes the combiner for that range of a root's first children.
  template <class Build>
  std::optional<Task> take(Meter& meter, bool may_begin, Build build) {
    std::unique_lock lock(lock_);
    if (meter.exhausted()) return std::nullopt;
    if (!paused_.empty()) {
      Task task = std::move(paused_.back());
      paused_.pop_back();
      return task;
    }
    if (!may_begin) return std::nullopt;
    while (next_root_ < roots_ && starts_[next_root_] == totals_[next_root_]) ++next_root_;
    if (next_root_ < roots_) return begin_next_root(lock, build);
    // Under a group there may be one root only, whose index another thread is still building.
    is_built_.wait(lock, [&] { return !building_ || !open_.empty(); });
    if (open_.empty()) return std::nullopt;
    return task_on(open_.front());
  }

  // Works on a task until its root has no first child left, or keeps it for later.
  void work_on(Task task, Meter& meter) {
    const bool is_done = task.combiner->run(task.share, meter);
    const std::lock_guard lock(lock_);
    if (is_done) {
      std::erase(open_, task.combiner);
    } else {
      paused_.push_back(std::move(task));
    }
  }

  bool is_building() const { return building_ > 0; }

  // Starts a height, with so many children for each root.
  void begin(Ints totals) {
    totals_ = std::move(totals);
    starts_.assign(roots_, 0);
    next_root_ = 0;
  }

  bool has_work() const { return next_root_ < roots_ || !open_.empty() || !paused_.empty(); }
  const Ints& totals() const { return totals_; }

  // For each root, the first children that have been tried in full.
  [[gnu::cold]] Ints progress() const {
    Ints done = starts_;
    std::copy_n(totals_.begin(), next_root_, done.begin());
    for (int root : cut_short_) done[root] = starts_[root];
    for (const auto& combiner : open_) done[combiner->root()] = combiner->taken();
    for (const auto& [combiner, share] : paused_) {
      const size_t unfinished = share.end ? share.next - 1 : combiner->taken();
      done[combiner->root()] = std::min<size_t>(done[combiner->root()], unfinished);
    }
    return done;
  }

  [[gnu::cold]] void set_progress(IntSpan progress) {
    if (progress.size() != totals_.size()) throw std::invalid_argument("not one for each root");
    for (int root = 0; root < roots_; ++root) {
      require_in_range(progress.subspan(root, 1), 0, totals_[root] + 1);
    }
    starts_.assign(progress.begin(), progress.end());
    drop_tasks();
    next_root_ = starts_ == totals_ ? roots_ : 0;
  }

  void drop_tasks() {
    open_.clear();
    paused_.clear();
  }

 private:
  Task task_on(std::shared_ptr<Combiner<W>> combiner) const {
    return {std::move(combiner), typename Combiner<W>::Share(limits_)};
  }

  // An index takes long to build, so the lock is given up meanwhile.
  template <class Build>
  std::optional<Task> begin_next_root(std::unique_lock<std::mutex>& lock, Build build) {
    const int root = next_root_;
    ++next_root_;
    ++building_;
    lock.unlock();
    std::shared_ptr<Combiner<W>> combiner;
    std::exception_ptr error;
    try {
      combiner = build(root, starts_[root], totals_[root]);
    } catch (...) {
      error = std::current_exception();
    }
    lock.lock();
    --building_;
    is_built_.notify_all();
    if (error) std::rethrow_exception(error);
    if (limits_->expired()) {
      cut_short_.push_back(root);
      return std::nullopt;
    }
    open_.push_back(combiner);
    return task_on(combiner);
  }

  const int roots_;
  const std::shared_ptr<Limits> limits_;
  Ints totals_;     // the children of each root
  Ints starts_;     // how many of those were tried elsewhere or earlier
  int next_root_;   // none from here on has been begun
  Ints cut_short_;  // the roots whose index may be incomplete
  std::vector<std::shared_ptr<Combiner<W>>> open_;  // those with first children left to hand out
  std::vector<Task> paused_;
  std::atomic<int> building_ = 0;  // the threads that are building an index
  std::mutex lock_;
  std::condition_variable is_built_;
};

}  // namespace td
