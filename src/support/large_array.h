#pragma once

#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>
#include <type_traits>
#include <utility>

namespace tecs {

/// A vector of plain values that may reach hundreds of megabytes. It grows by realloc, which remaps
/// where std::vector would copy, and asks for huge pages: page faults dominated building a large circuit.
template <class T>
class LargeArray {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  LargeArray() = default;
  LargeArray(const LargeArray& other) {
    reserve(other.size_ + 1);
    size_ = other.size_;
    if (size_ != 0) std::memcpy(static_cast<void*>(items_), other.items_, size_ * sizeof(T));
  }
  LargeArray(LargeArray&& other) noexcept { swap(other); }
  LargeArray& operator=(LargeArray other) noexcept {
    swap(other);
    return *this;
  }
  ~LargeArray() { std::free(items_); }

  size_t size() const { return size_; }
  T& operator[](size_t i) { return items_[i]; }
  const T& operator[](size_t i) const { return items_[i]; }

  void push_back(T item) {
    if (size_ == capacity_) reserve(2 * capacity_ + 64);
    items_[size_++] = item;
  }

  void assign(size_t count, T item) {
    reserve(count);
    for (size_ = 0; size_ < count; ++size_) items_[size_] = item;
  }

 private:
  static constexpr size_t kPageBytes = 4096;
  static constexpr size_t kHugeBytes = 4 << 20;

  void swap(LargeArray& other) noexcept {
    std::swap(items_, other.items_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

  void reserve(size_t capacity) {
    if (capacity <= capacity_) return;
    void* grown = std::realloc(static_cast<void*>(items_), capacity * sizeof(T));
    if (grown == nullptr) throw std::bad_alloc();
    items_ = static_cast<T*>(grown);
    capacity_ = capacity;
    const size_t intoPage = reinterpret_cast<uintptr_t>(grown) % kPageBytes;
    if (capacity * sizeof(T) >= kHugeBytes)
      madvise(static_cast<char*>(grown) - intoPage, capacity * sizeof(T) + intoPage, MADV_HUGEPAGE);
  }

  T* items_ = nullptr;
  size_t size_ = 0;
  size_t capacity_ = 0;
};

}  // namespace tecs
