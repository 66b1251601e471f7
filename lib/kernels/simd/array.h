// Zeroed memory that starts on a cache line, without exceptions.
#pragma once

#include <cstddef>
#include <cstdlib>
#include <cstring>

namespace ff::kernels {

template <class Value>
class Array {
 public:
  Array() = default;
  Array(const Array&) = delete;
  Array& operator=(const Array&) = delete;
  ~Array() { std::free(values_); }

  // Zeros. Writing them maps every page now, rather than in a real-time call.
  bool create(std::size_t count) {
    constexpr std::size_t kLine = 64;
    std::free(values_);
    bytes_ = (count * sizeof(Value) / kLine + 1) * kLine;
    values_ = static_cast<Value*>(std::aligned_alloc(kLine, bytes_));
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
