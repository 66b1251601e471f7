// Taps at any delays: out[n] = sum of taps[j] in[n - offset - delays[j]].
#pragma once

#include "kernels/simd/accumulate.h"

namespace ff::kernels {

template <class Spec>
struct Sparse : RowKernel {
  template <int Vectors>
  static FF_INLINE void tile(const float* in, const float* addend, float* out, Index at) {
    Vec sums[Vectors];
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) sums[i] = addend_at<Spec>(addend, at + i * kLanes);
    for (int j = 0; j < length(Spec::taps); ++j) {
      const float* from = in + at - Spec::offset - Spec::delays[j];
      FF_UNROLL
      for (int i = 0; i < Vectors; ++i) {
        sums[i] = multiply_add(splat(Spec::taps[j]), load(from + i * kLanes), sums[i]);
      }
    }
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) store(out + at + i * kLanes, sums[i]);
  }

  static void run(const float* in, const float* addend, float* out, Index count) {
    Index at = 0;
    for (; count - at > 3 * kLanes; at += 4 * kLanes) tile<4>(in, addend, out, at);
    for (; at < count; at += kLanes) tile<1>(in, addend, out, at);
  }
};

}  // namespace ff::kernels
