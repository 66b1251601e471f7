// A signal's recent past, in one piece of memory with room for what comes next.
#pragma once

#include "kernels/simd/array.h"
#include "kernels/simd/simd.h"
#include "kernels/simd/sizes.h"

namespace stream {

using namespace ff::kernels;

// Then a call can read its input in place of a copy.
inline bool are_apart(const float* in, const float* out, std::size_t size) {
  const auto from = reinterpret_cast<std::uintptr_t>(in),
             to = reinterpret_cast<std::uintptr_t>(out);
  return (from > to ? from - to : to - from) >= size * sizeof(float);
}

// Samples past `period_` are copied to the front as they come, so no call has to move them all.
class History {
 public:
  // Up to `chunk` samples may be added at a time, and kernels may overshoot by kMargin.
  static constexpr int kMargin = 64;

  void create(int history, int chunk) {
    history_ = (history / kWidestVector + 1) * kWidestVector;
    period_ = history_ + (smaller(history_, chunk) / kWidestVector + 2) * kWidestVector;
    period_ = larger(period_, kShortHistory);
    require_memory(samples_.create(std::size_t(period_) + history_ + chunk + kMargin));
    at_ = history_;
  }

  void reset() {
    samples_.clear();
    at_ = history_;
  }

  // Where the next samples go.
  float* next() const { return &samples_[at_]; }

  void append(const float* samples, int count) const {
    std::memcpy(next(), samples, count * sizeof(float));
  }

  // Takes the samples at next() into the past.
  FF_INLINE void advance(int count) {
    at_ += count;
    if (at_ > period_) wrap(count);
  }

  // Replaces the past by the samples before `end`, of which there must be length().
  void refill(const float* end) {
    at_ = history_;
    std::memcpy(samples_.data(), end - history_, history_ * sizeof(float));
  }
  int length() const { return history_; }

 private:
  void wrap(int count) {
    if (count >= history_ + kWidestVector) {
      const int first = (at_ - history_) & -kWidestVector;
      std::memmove(samples_.data(), &samples_[first], (at_ - first) * sizeof(float));
      at_ -= first;
      return;
    }
    const int first = larger(at_ - count, period_);
    std::memcpy(&samples_[first - period_], &samples_[first], (at_ - first) * sizeof(float));
    if (at_ >= period_ + history_) at_ -= period_;
  }

  Array<float> samples_;
  int history_ = 0, period_ = 0, at_ = 0;
};

}  // namespace stream
