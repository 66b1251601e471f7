// Work that is written down once as a row of passes, and then done at once or a share at a time.
#pragma once

#include "kernels/fft/fft_array.h"

namespace ff::kernels::fft {

// pace(size, grain, price, pass) stands for pass(0, size). The pass can stop after any multiple of
// `grain`, and takes about `price` cycles for each unit.
struct AtOnce {
  template <class Pass>
  FF_INLINE void operator()(int size, int /*grain*/, int /*price*/, const Pass& pass) const {
    pass(0, size);
  }
};

// Does the part of the row that lies between two totals of cycles.
struct Share {
  std::int64_t from, to;
  std::int64_t total = 0;

  template <class Pass>
  FF_INLINE void operator()(int size, int grain, int price, const Pass& pass) {
    const std::int64_t start = total;
    total += std::int64_t{size} * price;
    if (total <= from || start >= to) return;
    const auto units = [&](std::int64_t cycles) FF_INLINE_LAMBDA {
      if (cycles <= start) return 0;
      return cycles >= total ? size : smaller(round_up(int((cycles - start) / price), grain), size);
    };
    const int first = units(from), end = units(to);
    if (first < end) pass(first, end);
  }
};

}  // namespace ff::kernels::fft
