// The memory of a planned filter's call: one allocation, which the allocator can keep for the next.
#pragma once

#include "kernels/simd/aligned.h"
#include "kernels/simd/simd.h"

namespace ff::kernels::image {

// Rows of floats, of which the latest are kept.
struct RowRing {
  static constexpr int kSlack = 8 * 16 + 16;  // after each row, for kernels that overshoot

  float* values = nullptr;
  Index pitch = 0;
  int rows = 1;
  // After every 16 rows, which keeps rows that lie a power of two apart in different sets.
  int skew = 0;

  // An odd number of cache lines spreads the rows over the cache's sets.
  static Index pitch_for(Index values) { return ((values + kSlack + 15) / 16 | 1) * 16; }

  float* operator[](int row) const {
    const Index index = unsigned(row) % unsigned(rows);
    return values + index * pitch + index / 16 * skew;
  }
};

// It has no destructor, which would make a generated object need the C++ library.
class Workspace {
 public:
  // Calls lay_out(*this) twice: to add up what it takes, and to hand that out, zeroed.
  template <class LayOut>
  bool create(const LayOut& lay_out) {
    for (bool has_memory = false;; has_memory = true) {
      used_ = 0;
      lay_out(*this);
      if (has_memory) return true;
      if (used_ > PTRDIFF_MAX / 2) return false;
      memory_ = static_cast<char*>(allocate_lines(used_));
      if (memory_ == nullptr) return false;
      std::memset(memory_, 0, used_);
    }
  }
  void destroy() { free_lines(memory_); }

  template <class Value>
  Value* take(std::int64_t count) {
    void* start = memory_ == nullptr ? nullptr : memory_ + used_;
    used_ += (count * sizeof(Value) / kCacheLine + 1) * kCacheLine;
    return static_cast<Value*>(start);
  }

  RowRing take_rows(int rows, Index values, int skew = 16) {
    const Index pitch = RowRing::pitch_for(values);
    return {take<float>(std::int64_t{rows} * pitch + rows / 16 * skew), pitch, rows, skew};
  }

 private:
  char* memory_ = nullptr;
  std::uint64_t used_ = 0;
};

}  // namespace ff::kernels::image
