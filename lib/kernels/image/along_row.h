// Several filters along one row. With AVX-512 every unaligned load spans two cache lines, which
// costs more than the multiply-adds that it feeds. So the windows are cut from whole vectors.
#pragma once

#include "kernels/image/mix.h"
#include "kernels/simd/lanes.h"

namespace ff::kernels::image {

template <int Terms, int Vectors>
FF_INLINE void along_row_tile(const Mix& mix, int spacing, Index at) {
  const float* row = static_cast<const float*>(mix.in[0]) + at;
  Vec sums[Terms][Vectors] = {};
  for (int tap = 0, shift = 0; tap < mix.inputs; shift -= kLanes, row += kLanes) {
    Vec values[Vectors + 1];
    FF_UNROLL
    for (int i = 0; i <= Vectors; ++i) values[i] = load(row + i * kLanes);
    for (; shift < kLanes && tap < mix.inputs; shift += spacing, tap = opaque(tap + 1)) {
      const IntVec lanes = lanes_from(shift);
      FF_UNROLL
      for (int i = 0; i < Vectors; ++i) {
        const Vec window = pick_lanes(values[i], values[i + 1], lanes);
        FF_UNROLL
        for (int t = 0; t < Terms; ++t)
          sums[t][i] = multiply_add(splat(mix.weights[t][tap]), window, sums[t][i]);
      }
    }
  }
  FF_UNROLL
  for (int k = 0; k < Terms * Vectors; ++k)
    store(mix.out[k / Vectors] + at + k % Vectors * kLanes, sums[k / Vectors][k % Vectors]);
}

// As mix_rows, for inputs that lie `spacing` values apart in a row of a RowRing. It fetches the row
// `upcoming` meanwhile.
template <int Terms>
__attribute__((noinline)) void along_row(const Mix& given, int spacing, Index count,
                                         const float* upcoming) {
  const Mix mix = given;
  Index at = 0;
  for (; at + 8 * kLanes <= count; at += 8 * kLanes) {
    FF_UNROLL
    for (int i = 0; i < 8; ++i) __builtin_prefetch(upcoming + at + i * kLanes, 0, 2);
    along_row_tile<Terms, 8>(mix, spacing, at);
  }
  for (; at < count; at += kLanes) along_row_tile<Terms, 1>(mix, spacing, at);
}

}  // namespace ff::kernels::image
