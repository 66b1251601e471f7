// A stream's FIR whose taps are set while the program runs.
#pragma once

#include "kernels/simd/accumulate.h"

namespace ff::kernels {

template <int Vectors>
FF_INLINE void core_tile(const float* in, const float* taps, int width, float* out) {
  Vec sums[Vectors];
  FF_UNROLL
  for (int i = 0; i < Vectors; ++i) sums[i] = splat(taps[0]) * load(in + i * kLanes);
  _Pragma("GCC unroll 1") for (int j = 1; j < width; ++j) {
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i)
      sums[i] = multiply_add(splat(taps[j]), load(in - j + i * kLanes), sums[i]);
  }
  FF_UNROLL
  for (int i = 0; i < Vectors; ++i) store(out + i * kLanes, sums[i]);
}

// out[n] = sum of taps[j] in[n - j], in whole vectors.
__attribute__((noinline)) inline void run_core(const float* in, const float* taps, int width,
                                               float* out, Index count) {
  constexpr int kTile = 8;
  Index at = 0;
  for (; count - at > (kTile - 1) * kLanes; at += kTile * kLanes)
    core_tile<kTile>(in + at, taps, width, out + at);
  for (; at < count; at += kLanes) core_tile<1>(in + at, taps, width, out + at);
}

template <class Spec>
struct Core : RowKernel {
  float taps[Spec::width];

  void run(const float* in, const float* /*addend*/, float* out, Index count) const {
    run_core(in - Spec::offset, taps, Spec::width, out, count);
  }
};

}  // namespace ff::kernels
