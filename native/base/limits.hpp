// What every kernel obeys: a stop flag, a deadline, a memory account and an allowance of work.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <exception>
#include <memory>
#include <new>

namespace td {

// The first use of a thread-local variable allocates, and aborts the process if that fails.
inline bool has_room_for_thread_locals() {
  // Far more than is needed, since other threads may be using up the rest meanwhile.
  constexpr size_t kRoom = 1 << 20;
  void* volatile room = std::malloc(kRoom);
  const bool has_room = room != nullptr;
  std::free(room);
  return has_room;
}

// A thread's first exception is such a use. So every thread does this while there still is memory.
inline void prepare_to_throw() {
  [[maybe_unused]] volatile bool any = bool(std::current_exception());
}

// Shared by all the threads of one solve.
class Limits {
 public:
  Limits(double seconds, int64_t bytes) : seconds_(seconds), most_(bytes), bytes_(bytes) {}

  void stop() { stopped_.store(true, std::memory_order_relaxed); }
  bool expired() const {
    const double now = elapsed();
    if (now > looked_.load(std::memory_order_relaxed) + 1e-3)
      looked_.store(now, std::memory_order_relaxed);
    return stopped_.load(std::memory_order_relaxed) || now >= seconds_;
  }
  // The seconds since anyone asked that, for finding loops that cannot be stopped.
  double unwatched() const { return elapsed() - looked_.load(std::memory_order_relaxed); }
  double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

  // Passing the limit looks the same to a kernel as a failed allocation.
  void reserve(int64_t bytes) {
    const int64_t used = used_.fetch_add(bytes) + bytes;
    if (used > bytes_.load()) {
      release(bytes);
      throw std::bad_alloc();
    }
    // Two threads may race for this, which loses no more than one reservation.
    if (used > peak_.load(std::memory_order_relaxed)) peak_.store(used, std::memory_order_relaxed);
  }
  void release(int64_t bytes) { used_.fetch_sub(bytes); }
  int64_t bytes_used() const { return used_.load(); }
  int64_t peak_bytes() const { return peak_.load(); }
  int64_t bytes_left() const { return bytes_.load() - used_.load(); }

  // What the process holds beyond this account, the allocator's waste included, comes off the
  // limit.
  void observe(int64_t process_limit, int64_t resident) {
    bytes_ = process_limit - std::max(process_limit - most_, resident - used_.load());
  }

 private:
  using Clock = std::chrono::steady_clock;
  const Clock::time_point start_ = Clock::now();
  const double seconds_;
  const int64_t most_;
  std::atomic<int64_t> bytes_;
  std::atomic<int64_t> used_ = 0;
  std::atomic<int64_t> peak_ = 0;
  std::atomic<bool> stopped_ = false;
  mutable std::atomic<double> looked_ = 0;
};

// Counts one thread's work in ticks of a nanosecond or two. All decisions go by ticks and not by
// the clock, which is what makes a run repeatable.
class Meter {
 public:
  // The kernel is to pause or finish after `allowance`. After `end`, the whole run is over.
  Meter(std::shared_ptr<Limits> limits, int64_t allowance, int64_t end = INT64_MAX)
      : limits_(std::move(limits)), allowance_(allowance), end_(end) {
    prepare_to_throw();
  }

  void spend(int64_t ticks) { work_ += ticks; }
  // The limits have expired, as of the last look at them.
  bool expired() {
    if (work_ >= next_poll_) {
      next_poll_ = work_ + kPollInterval;
      // The exact searches ask the limits whether a step was cut short, so those must know.
      if (since_call() >= end_) limits_->stop();
      expired_ = limits_->expired();
    }
    return expired_;
  }
  bool exhausted() { return expired() || work_ >= allowance_; }
  Limits& limits() const { return *limits_; }
  int64_t work() const { return work_; }
  // The work since the kernel was called, with that before this meter was forked.
  int64_t since_call() const { return before_ + work_; }
  int64_t allowance() const { return allowance_; }
  int64_t left() const { return std::max<int64_t>(0, allowance_ - work_); }
  // `pending` is the work of earlier forks that this meter has not been charged yet.
  Meter fork(int64_t allowance, int64_t pending = 0) const {
    Meter forked(limits_, allowance, end_);
    forked.before_ = since_call() + pending;
    return forked;
  }

 private:
  static constexpr int64_t kPollInterval = 200'000;
  std::shared_ptr<Limits> limits_;
  int64_t allowance_;
  int64_t end_;
  int64_t before_ = 0;
  int64_t work_ = 0;
  int64_t next_poll_ = 0;
  bool expired_ = false;
};

}  // namespace td
