// Charges every `Vector` that a kernel makes to the limits of its solve, for as long as it runs.
//
// A heuristic makes too many kinds of vectors to hand each an account, and what it needs depends
// too much on the graph to be estimated. So the allocator finds the account through the thread.
#pragma once

#include <utility>

#include "base/limits.hpp"

namespace td {

// One for each call of a kernel. What the kernel returns is the caller's affair.
class WorkingMemory {
 public:
  explicit WorkingMemory(Limits& limits) : limits_(limits) {}
  ~WorkingMemory() { limits_.release(held_); }

  // While this lives, the thread's vectors are charged to `memory`, unless that is null.
  class Use {
   public:
    explicit Use(WorkingMemory* memory) : memory_(memory), outer_(std::exchange(current_, this)) {}
    Use(const Use&) = delete;
    ~Use() {
      current_ = outer_;
      if (memory_) memory_->change(unsettled_);
    }

   private:
    friend WorkingMemory;
    WorkingMemory* const memory_;
    Use* const outer_;
    int64_t unsettled_ = 0;
  };

  static WorkingMemory* of_this_thread() { return current_ ? current_->memory_ : nullptr; }

  // Throws std::bad_alloc at the limit.
  static void take(int64_t bytes) {
    Use* const use = current_;
    if (!use || !use->memory_) return;
    const int64_t owed = use->unsettled_ + with_waste(bytes);
    if (owed < kSettledFrom) {
      use->unsettled_ = owed;
      return;
    }
    use->memory_->limits_.reserve(owed);
    use->memory_->held_ += owed;
    use->unsettled_ = 0;
  }

  static void give_back(int64_t bytes) {
    Use* const use = current_;
    if (!use || !use->memory_) return;
    use->unsettled_ -= with_waste(bytes);
    if (use->unsettled_ <= -kSettledFrom) use->memory_->change(std::exchange(use->unsettled_, 0));
  }

 private:
  // Small vectors come and go too often for a counter that threads share.
  static constexpr int64_t kSettledFrom = 256 << 10;
  static inline thread_local Use* current_ = nullptr;

  // For the allocator's own header, and the gaps that it leaves.
  static int64_t with_waste(int64_t bytes) { return bytes + bytes / 8 + 16; }

  void change(int64_t bytes) {
    limits_.release(-bytes);
    held_ += bytes;
  }

  Limits& limits_;
  std::atomic<int64_t> held_ = 0;
};

}  // namespace td
