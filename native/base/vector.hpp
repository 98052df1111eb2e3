// Vectors that ask for huge pages once they are large. Graph algorithms read them at random, and
// with small pages would spend half their time on TLB misses.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "base/working_memory.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace td {

inline void ask_for_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr uintptr_t kPage = 2 << 20;
  const auto start = reinterpret_cast<uintptr_t>(memory);
  const uintptr_t first = (start + kPage - 1) / kPage * kPage;
  const uintptr_t last = (start + bytes) / kPage * kPage;
  if (first < last) madvise(reinterpret_cast<void*>(first), last - first, MADV_HUGEPAGE);
#endif
}

template <class T>
struct HugePageAllocator {
  using value_type = T;

  HugePageAllocator() = default;
  template <class U>
  HugePageAllocator(const HugePageAllocator<U>&) {}

  T* allocate(size_t size) {
    WorkingMemory::take(size * sizeof(T));
    T* memory = std::allocator<T>().allocate(size);
    ask_for_huge_pages(memory, size * sizeof(T));
    return memory;
  }
  void deallocate(T* memory, size_t size) {
    WorkingMemory::give_back(size * sizeof(T));
    std::allocator<T>().deallocate(memory, size);
  }
  bool operator==(const HugePageAllocator&) const = default;
};

template <class T>
using Vector = std::vector<T, HugePageAllocator<T>>;

}  // namespace td
