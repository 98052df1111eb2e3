// A zeroed array, and a vector, that are charged to a solve's memory account.
#pragma once

#include <cstdlib>
#include <type_traits>
#include <utility>
#include <vector>

#include "base/limits.hpp"
#include "base/vector.hpp"

namespace td {

template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  Buffer(std::shared_ptr<Limits> limits, size_t size) : limits_(std::move(limits)), size_(size) {
    limits_->reserve(bytes());
    data_ = static_cast<T*>(std::calloc(std::max<size_t>(size, 1), sizeof(T)));
    if (!data_) {
      limits_->release(bytes());
      throw std::bad_alloc();
    }
    ask_for_huge_pages(data_, bytes());
  }
  Buffer(Buffer&& other) noexcept { *this = std::move(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    std::swap(limits_, other.limits_);
    std::swap(size_, other.size_);
    std::swap(data_, other.data_);
    return *this;
  }
  ~Buffer() {
    std::free(data_);
    if (limits_) limits_->release(bytes());
  }

  T& operator[](size_t index) const { return data_[index]; }
  T* data() const { return data_; }
  size_t size() const { return size_; }

 private:
  int64_t bytes() const { return size_ * sizeof(T); }

  std::shared_ptr<Limits> limits_;
  size_t size_ = 0;
  T* data_ = nullptr;
};

template <class T>
struct ChargedAllocator {
  using value_type = T;
  using propagate_on_container_move_assignment = std::true_type;

  ChargedAllocator(const std::shared_ptr<Limits>& account) : limits(account) {}
  ChargedAllocator(const ChargedAllocator&) = default;  // a moved-from vector still frees
  ChargedAllocator& operator=(const ChargedAllocator&) = default;
  template <class U>
  ChargedAllocator(const ChargedAllocator<U>& other) : limits(other.limits) {}

  T* allocate(size_t size) {
    limits->reserve(size * sizeof(T));
    void* memory = std::malloc(size * sizeof(T));
    if (memory) {
      ask_for_huge_pages(memory, size * sizeof(T));
      return static_cast<T*>(memory);
    }
    limits->release(size * sizeof(T));
    throw std::bad_alloc();
  }
  void deallocate(T* memory, size_t size) {
    limits->release(size * sizeof(T));
    std::free(memory);
  }
  bool operator==(const ChargedAllocator&) const = default;

  std::shared_ptr<Limits> limits;
};

template <class T>
using ChargedVector = std::vector<T, ChargedAllocator<T>>;

}  // namespace td
