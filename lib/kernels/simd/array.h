// Zeroed memory that starts on a cache line, without exceptions or the C++ library.
#pragma once

#include <cstddef>
#include <cstring>

#include "kernels/simd/aligned.h"

namespace ff::kernels {

template <class Value>
class Array {
 public:
  Array() = default;
  Array(const Array&) = delete;
  Array& operator=(const Array&) = delete;
  ~Array() { free_lines(values_); }

  // Zeros. Writing them maps every page now, rather than in a real-time call.
  bool create(std::size_t count) {
    free_lines(values_);
    bytes_ = (count * sizeof(Value) / kCacheLine + 1) * kCacheLine;
    values_ = static_cast<Value*>(allocate_lines(bytes_));
    clear();
    return values_ != nullptr;
  }
  void clear() {
    if (values_ != nullptr) std::memset(static_cast<void*>(values_), 0, bytes_);
  }
  Value* data() const { return values_; }
  Value& operator[](std::ptrdiff_t index) const { return values_[index]; }

 private:
  Value* values_ = nullptr;
  std::size_t bytes_ = 0;
};

}  // namespace ff::kernels
