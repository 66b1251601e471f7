// FIRs whose taps are set while the program runs.
#pragma once

#include "runtime/accumulate.h"
#include "runtime/pixels.h"

namespace ff::runtime {

template <int Vectors>
FF_INLINE void core_sums(const float* in, const float* taps, int width, int spacing,
                         Vec (&sums)[Vectors]) {
  FF_UNROLL
  for (int i = 0; i < Vectors; ++i) sums[i] = splat(taps[0]) * load(in + i * kLanes);
  _Pragma("GCC unroll 1") for (int j = 1; j < width; ++j) {
    in -= spacing;
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i)
      sums[i] = multiply_add(splat(taps[j]), load(in + i * kLanes), sums[i]);
  }
}

// out[n] = sum of taps[j] in[n - j spacing]. It writes exactly `count` values, and reads up to a
// vector more. With the channels as the spacing, it filters interleaved pixels as they lie.
template <class Pixel>
__attribute__((noinline)) void run_core(const float* in, const float* taps, int width, int spacing,
                                        Pixel* out, Index count) {
  constexpr int kTile = 8;
  Index at = 0;
  for (; at + kTile * kLanes <= count; at += kTile * kLanes) {
    Vec sums[kTile];
    core_sums(in + at, taps, width, spacing, sums);
    FF_UNROLL
    for (int i = 0; i < kTile; ++i) store_pixels(out + at + i * kLanes, sums[i]);
  }
  for (; at < count; at += kLanes) {
    Vec sum[1];
    core_sums(in + at, taps, width, spacing, sum);
    if (at + kLanes <= count) {
      store_pixels(out + at, sum[0]);
    } else {
      store_some_pixels(out + at, sum[0], count - at);
    }
  }
}

template <class Spec>
struct Core : RowKernel {
  float taps[Spec::width];

  void run(const float* in, const float* /*addend*/, float* out, Index count) const {
    run_core(in - Spec::offset, taps, Spec::width, 1, out, (count + kLanes - 1) & -kLanes);
  }
};

// Row r of `out` is the sum of taps[j] in[r + Width - 1 - j]. `count` is at least a vector.
template <int Rows, int Width, class Pixel>
__attribute__((noinline)) void run_core_down_columns(const Pixel* const* in, const float* taps,
                                                     float* out, Index pitch, Index count) {
  const Pixel* rows[Rows + Width - 1];
  std::memcpy(rows, in, sizeof rows);
  Vec weights[Width];
  for (int j = 0; j < Width; ++j) weights[j] = splat(taps[j]);
  for (Index next = 0; next < count; next += kLanes) {
    const Index at = next + kLanes <= count ? next : count - kLanes;
    Vec sums[Rows] = {};
    accumulate<1, Width>(
        sums,
        [&](int v, int /*residue*/)
            FF_INLINE_LAMBDA { return load_pixels(rows[v + Width - 1] + at); },
        [&](int j) FF_INLINE_LAMBDA { return weights[j]; });
    FF_UNROLL
    for (int r = 0; r < Rows; ++r) store(out + r * pitch + at, sums[r]);
  }
}

}  // namespace ff::runtime
