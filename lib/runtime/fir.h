// Evenly spaced taps: out[n] = sum of taps[j] in[n - offset - j spacing].
#pragma once

#include "runtime/accumulate.h"
#include "runtime/lanes.h"

namespace ff::runtime {

template <class Spec>
struct Fir : RowKernel {
  static constexpr int kTaps = length(Spec::taps), kSpacing = Spec::spacing;
  static constexpr int kStep = kLanes / kSpacing;
  // A 64-byte load that is not aligned takes two slots. A short filter has too few multiplications
  // to hide that, so every second of its windows is made by a shuffle.
  static constexpr bool kSlides = kLanes == 16 && kTaps < 3 * kStep;

  template <int Vectors>
  static FF_INLINE void tile(const float* in, const float* addend, float* out, Index at) {
    const float *taps = opaque(Spec::taps), *from = in + at - Spec::offset;
    Vec sums[Vectors];
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) sums[i] = addend_at<Spec>(addend, at + i * kLanes);
    const auto weight = [&](int j) FF_INLINE_LAMBDA { return splat(taps[j]); };
    if constexpr (kStep == 0) {
      // Taps more than a vector apart share no loads.
      for (int j = 0; j < kTaps; ++j) {
        FF_UNROLL
        for (int i = 0; i < Vectors; ++i) {
          sums[i] = multiply_add(weight(j), load(from + i * kLanes - j * kSpacing), sums[i]);
        }
      }
    } else {
      const auto fetch = [&](int first, int v, auto residue) FF_INLINE_LAMBDA {
        constexpr int kBack = decltype(residue)::value * kSpacing;
        const float* window = from - Index{first} * kSpacing + v * kLanes;
        if constexpr (kSlides && decltype(residue)::value % 2 == 1) {
          return slide<kLanes - kBack>(load(window - kLanes), load(window));
        } else {
          return load(window - kBack);
        }
      };
      accumulate_segments<kStep, kTaps>(sums, fetch, weight);
    }
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) store(out + at + i * kLanes, sums[i]);
  }

  static void run(const float* in, const float* addend, float* out, Index count) {
    Index at = 0;
    for (; count - at > 7 * kLanes; at += 8 * kLanes) tile<8>(in, addend, out, at);
    for (; count - at > kLanes; at += 2 * kLanes) tile<2>(in, addend, out, at);
    if (at < count) tile<1>(in, addend, out, at);
  }
};

}  // namespace ff::runtime
