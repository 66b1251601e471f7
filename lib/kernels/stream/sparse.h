// Taps at any delays: out[n] = sum of taps[j] in[n - offset - delays[j]].
#pragma once

#include "kernels/simd/accumulate.h"

namespace ff::kernels {

template <class Spec>
struct Sparse : RowKernel {
  template <int Vectors, class Count>
  static FF_INLINE void tile(Weights<Count> taps, const int* delays, const float* in,
                             const float* addend, float* out, Index at) {
    Vec sums[Vectors];
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) sums[i] = addend_at<Spec>(addend, at + i * kLanes);
    for (int j = 0; j < taps.count; ++j) {
      const float* from = in + at - Spec::offset - delays[j];
      FF_UNROLL
      for (int i = 0; i < Vectors; ++i) {
        sums[i] = multiply_add(splat(taps.values[j]), load(from + i * kLanes), sums[i]);
      }
    }
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) store(out + at + i * kLanes, sums[i]);
  }

  template <class Count>
  static FF_INLINE void run(Weights<Count> taps, const int* delays, const float* in,
                            const float* addend, float* out, Index count) {
    Index at = 0;
    for (; count - at > 7 * kLanes; at += 8 * kLanes) tile<8>(taps, delays, in, addend, out, at);
    for (; at < count; at += kLanes) tile<1>(taps, delays, in, addend, out, at);
  }

  static void run(const float* in, const float* addend, float* out, Index count) {
    run(fixed_taps<Spec>(), Spec::delays, in, addend, out, count);
  }
};

}  // namespace ff::kernels
