// Evenly spaced taps: out[n] = sum of taps[j] in[n - offset - j spacing].
#pragma once

#include "kernels/stream/short_call.h"

namespace ff::kernels {

template <class Spec>
struct Fir : RowKernel {
  static constexpr int kTaps = length(Spec::taps), kSpacing = Spec::spacing;
  static constexpr int kStep = larger(1, kLanes / kSpacing);  // taps to a vector

  // The plain form, with a shifted window of the input for every tap.
  template <int Vectors, bool Slides>
  static FF_INLINE void tile(const float* in, const float* addend, float* out, Index at) {
    const float* taps = opaque(Spec::taps);
    Vec sums[Vectors];
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) sums[i] = addend_at<Spec>(addend, at + i * kLanes);
    const auto weight = [&](int j) FF_INLINE_LAMBDA { return splat(taps[j]); };
    if constexpr (kSpacing > kLanes) {  // such taps share no loads
      for (int j = 0; j < kTaps; ++j) {
        const float* from = in + at - Index{j} * kSpacing - Spec::offset;
        FF_UNROLL
        for (int i = 0; i < Vectors; ++i)
          sums[i] = multiply_add(weight(j), load(from + i * kLanes), sums[i]);
      }
    } else {
      const auto fetch = [&](int first, int v, auto residue) FF_INLINE_LAMBDA {
        constexpr int kBack = Spec::offset + decltype(residue)::value * kSpacing;
        return window<kBack, Spec::skew, Slides>(in + at - Index{first} * kSpacing + v * kLanes);
      };
      accumulate_segments<kStep, kTaps>(sums, fetch, weight);
    }
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) store(out + at + i * kLanes, sums[i]);
  }

  // That form waits for its unaligned loads. This one takes only four windows of each input vector,
  // and makes the larger shifts on the sums.
  static constexpr int kWindows = 4, kRows = larger(1, smaller(kStep, kTaps + 3) / kWindows);
  // Eight lanes save only half the loads so, which the plain form matches once its taps share them.
  static constexpr bool kShiftsSums = kRows > 1 &&
                                      (kLanes == 16 ? kTaps > 8 : kTaps<12 || kTaps> 32);

  template <int Vectors, int Taps>
  static FF_INLINE void add_taps(const float* in, const float* taps, Vec (&sums)[kRows][Vectors]) {
    repeat<smaller(kWindows, Taps)>([&](auto residue) FF_INLINE_LAMBDA {
      constexpr int kResidue = decltype(residue)::value, kUsed = groups(Taps - kResidue, kWindows);
      Vec values[Vectors];
      FF_UNROLL
      for (int i = 0; i < Vectors; ++i)
        values[i] = pinned(load(in + i * kLanes - kResidue * kSpacing));
      FF_UNROLL
      for (int row = 0; row < kUsed; ++row) {
        const Vec tap = splat(taps[row * kWindows + kResidue]);
        FF_UNROLL
        for (int i = 0; i < Vectors; ++i) sums[row][i] = multiply_add(tap, values[i], sums[row][i]);
      }
    });
  }

  template <int Vectors>
  static FF_INLINE void row_sums(const float* in, Vec (&sums)[kRows][Vectors]) {
    constexpr int kWhole = kTaps / kStep;
    const float* taps = opaque(Spec::taps);
    in -= Spec::offset;
    _Pragma("GCC unroll 2") for (int q = 0; q < kWhole; ++q) {
      // g++ would keep the windows for the next turn, which sixteen registers cannot hold.
      const float* from = kRegisters == 16 ? opaque(in - q * kLanes) : in - q * kLanes;
      add_taps<Vectors, kStep>(from, taps + q * kStep, sums);
    }
    add_taps<Vectors, kTaps % kStep>(in - kWhole * kLanes, taps + kWhole * kStep, sums);
  }

  static FF_INLINE Index run_shifting_sums(const float* in, const float* addend, float* out,
                                           Index count) {
    constexpr int kTile = 4;
    Vec before[kRows][1] = {};
    row_sums(in - kLanes, before);
    Index at = 0;
    for (; count - at > (kTile - 1) * kLanes; at += kTile * kLanes) {
      Vec sums[kRows][kTile] = {};
      FF_UNROLL
      for (int i = 0; i < kTile; ++i) sums[0][i] = addend_at<Spec>(addend, at + i * kLanes);
      row_sums(in + at, sums);
      FF_UNROLL
      for (int i = 0; i < kTile; ++i) {
        Vec total = sums[0][i];
        repeat<kRows - 1>([&](auto previous) FF_INLINE_LAMBDA {
          constexpr int kRow = decltype(previous)::value + 1;
          total += slide<kLanes - kRow * kWindows * kSpacing>(before[kRow][0], sums[kRow][i]);
          before[kRow][0] = sums[kRow][i];
        });
        store(out + at + i * kLanes, total);
      }
    }
    return at;
  }

  static void run(const float* in, const float* addend, float* out, Index count) {
    Index at = 0;
    if constexpr (kShiftsSums) {
      if (count > 3 * kLanes) at = run_shifting_sums(in, addend, out, count);
    } else {
      for (; count - at > 7 * kLanes; at += 8 * kLanes) tile<8, kLanes == 16>(in, addend, out, at);
    }
    for (; at < count; at += kLanes) tile<1, false>(in, addend, out, at);
  }

  static constexpr bool kHasShortCall = true;

  template <int Count, int Fresh, class Recent>
  static FF_INLINE auto run_short(const float* in, const float* addend, float* out, Recent recent) {
    if constexpr (Count < kLanes && kSpacing == 1 && kTaps <= 256) {
      return ShortCall<Polyphase<Spec, 1, 1>, Count, Fresh>::run(in, addend, out, recent);
    } else {
      if constexpr (kLanes == 16 || (kLanes == 8 && Count <= 16)) {
        tile<groups(Count, kLanes), true>(in, addend, out, 0);
      } else {
        run(in, addend, out, Count);
      }
      return NothingHeld();
    }
  }
};

}  // namespace ff::kernels
