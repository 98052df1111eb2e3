// Fork and join. No thread outlives the call that started it.
#pragma once

#include <atomic>
#include <cstdint>
#include <exception>
#include <system_error>
#include <thread>
#include <vector>

#include "base/limits.hpp"
#include "base/random.hpp"
#include "base/working_memory.hpp"

namespace td {

// For a value that another thread may be using. Older libc++ has no std::atomic_ref.
template <class T>
T load_shared(T& slot) {
#ifdef __cpp_lib_atomic_ref
  return std::atomic_ref(slot).load(std::memory_order_relaxed);
#else
  return __atomic_load_n(&slot, __ATOMIC_RELAXED);
#endif
}

template <class T>
void store_shared(T& slot, T value) {
#ifdef __cpp_lib_atomic_ref
  std::atomic_ref(slot).store(value, std::memory_order_relaxed);
#else
  __atomic_store_n(&slot, value, __ATOMIC_RELAXED);
#endif
}

// A new thread calls this before all else. If it is false, the thread must end without working.
inline bool prepare_thread() {
  if (!has_room_for_thread_locals()) return false;
  prepare_to_throw();
  [[maybe_unused]] WorkingMemory* volatile any = WorkingMemory::of_this_thread();
  return true;
}

// Runs body(worker) on up to `threads` threads and rethrows the first exception. Workers must take
// their tasks from a common pool, because a thread for which there is no room is left out.
template <class Body>
void run_workers(int threads, Body body) {
  std::vector<std::exception_ptr> errors(threads);
  WorkingMemory* const memory = WorkingMemory::of_this_thread();
  auto guarded = [&](int worker) {
    if (worker > 0 && !prepare_thread()) return;
    const WorkingMemory::Use use(memory);
    try {
      body(worker);
    } catch (...) {
      errors[worker] = std::current_exception();
    }
  };
  std::vector<std::thread> others;
  others.reserve(threads);
  try {
    for (int worker = 1; worker < threads; ++worker) others.emplace_back(guarded, worker);
  } catch (const std::system_error&) {
  } catch (const std::bad_alloc&) {
  }
  guarded(0);
  for (std::thread& thread : others) thread.join();
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

// Runs body(task) for each task in [0, count).
template <class Body>
void for_tasks(int count, int threads, Body body) {
  if (std::min(count, threads) <= 1) {
    for (int task = 0; task < count; ++task) body(task);
    return;
  }
  std::atomic<int> next = 0;
  run_workers(std::min(count, threads), [&](int) {
    for (int task; (task = next++) < count;) body(task);
  });
}

// Runs body(task, random, meter) likewise. The meter is charged the work of one thread.
template <class Body>
void for_metered_tasks(int count, int threads, Random& random, Meter& meter, Body body) {
  const uint64_t seed = random.next();
  const int side_by_side = std::clamp(count, 1, threads);
  std::atomic<int64_t> work = 0;
  for_tasks(count, threads, [&](int task) {
    Random own(Random(seed + task).next());
    Meter share = meter.fork(meter.left(), work / side_by_side);
    body(task, own, share);
    work += share.work();
  });
  meter.spend(work / side_by_side);
}

// Runs body(first, last) over [0, count) in chunks. False if the limits expired on the way.
template <class Body>
bool for_chunks(uint64_t count, uint64_t chunk, int threads, const Limits& limits, Body body) {
  std::atomic<uint64_t> next = 0;
  std::atomic<bool> complete = true;
  const uint64_t chunks = (count + chunk - 1) / chunk;
  run_workers(std::clamp<uint64_t>(chunks, 1, threads), [&](int) {
    for (uint64_t first; (first = next.fetch_add(chunk)) < count;) {
      if (limits.expired()) {
        complete = false;
        return;
      }
      body(first, std::min(count, first + chunk));
    }
  });
  return complete;
}

}  // namespace td
