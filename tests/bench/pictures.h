// Pictures to time a filter on, and the copies that are its limit.
#pragma once

#include <thread>

#include "bench/bench.h"

namespace ff::bench {

struct Size {
  int width, height;
  std::size_t area() const { return std::size_t(width) * height; }
};

// 4 and 40 megapixels, in multiples of 64, which shrinking by a whole factor needs.
inline constexpr Size kPhoto = {2048, 2048}, kLargePhoto = {7744, 5184};

template <auto CopyValues>
void copy(const float* in, float* out, int width, int height, int threads) {
  const auto copy_part = [=](int part) {
    const std::size_t first = std::size_t(height * part / threads) * width;
    const std::size_t end = std::size_t(height * (part + 1) / threads) * width;
    CopyValues(in + first, out + first, end - first);
  };
  std::vector<std::jthread> helpers;
  for (int part = 1; part < threads; ++part) helpers.emplace_back(copy_part, part);
  copy_part(0);
}

class Pictures {
 public:
  explicit Pictures(Size largest) : in_(largest.area()), out_(largest.area()) {}

  // In million pixels a second.
  double rate(const Apply& apply, Size size, int threads) {
    return 1e-6 * double(size.area()) /
           best_seconds([&] { apply(in_.data(), out_.data(), size.width, size.height, threads); },
                        0.02);
  }

 private:
  Noise in_, out_;
};

}  // namespace ff::bench
