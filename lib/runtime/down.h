// Decimation: out[m] = sum of taps[j] in[m factor - offset - j].
#pragma once

#include "runtime/accumulate.h"
#include "runtime/lanes.h"

namespace ff::runtime {

template <class Spec>
struct Down : RowKernel {
  static constexpr int kDown = Spec::factor;
  static constexpr int kGroup = smaller(kDown, kLanes), kDepth = groups(length(Spec::taps), kGroup);

  // Multiplies the input as it lies, by vectors that hold a tap for each phase, and adds up each
  // group of lanes afterwards.
  static constexpr VectorTable<kDepth> kWeights{
      [](int c, int lane) { return tap_or_zero<Spec>(c * kGroup + kGroup - 1 - lane % kGroup); }};

  template <int Vectors = kGroup>
  static FF_INLINE Vec across_lanes(const float* in) {
    constexpr int kStep = larger(kDown, kLanes) / kGroup;
    const float* from = in - Spec::offset - (kGroup - 1);
    const float* weights =
        kDepth + kGroup < kRegisters - 4 ? kWeights.values : opaque(kWeights.values);
    Vec sums[Vectors] = {};
    accumulate_segments<kStep, kDepth>(
        sums,
        [&](int first, int v, int residue)
            FF_INLINE_LAMBDA { return load(from + Index{v * kStep - residue - first} * kGroup); },
        [&](int c) FF_INLINE_LAMBDA { return load(weights + c * kLanes); });
    return sum_groups<kGroup>(sums);
  }

  // With a small factor that form needs too many unaligned loads. This one separates the phases
  // first, and shifts the partial sums, which run at the low rate.
  static constexpr bool kByPhases = kLanes == 16 && kDown <= 4 && kDepth <= 12;

  static FF_INLINE void partial_sums(const float* in, Vec (&sums)[kDepth]) {
    const float* from = in - Spec::offset - (kDown - 1);
    const float* taps =
        length(Spec::taps) + 2 * kDepth < kRegisters ? Spec::taps : opaque(Spec::taps);
    Vec phases[kDown];
    FF_UNROLL
    for (int p = 0; p < kDown; ++p) phases[p] = pinned(load(from + p * kLanes));
    FF_UNROLL
    for (int split = 1; split < kDown; split *= 2) {
      Vec next[kDown];
      FF_UNROLL
      for (int p = 0; p < kDown / 2; ++p) {
        next[p] = shuffle<Alternate<0>>(phases[2 * p], phases[2 * p + 1]);
        next[p + kDown / 2] = shuffle<Alternate<1>>(phases[2 * p], phases[2 * p + 1]);
      }
      FF_UNROLL
      for (int p = 0; p < kDown; ++p) phases[p] = next[p];
    }
    FF_UNROLL
    for (int j = 0; j < kDepth * kDown; ++j) {
      const Vec phase = phases[kDown - 1 - j % kDown];
      sums[j / kDown] = j % kDown == 0 ? splat(taps[j]) * phase
                                       : multiply_add(splat(taps[j]), phase, sums[j / kDown]);
    }
  }

  static void run(const float* in, const float* /*addend*/, float* out, Index count) {
    if constexpr (kByPhases) {
      Vec before[kDepth];
      partial_sums(in - kDown * kLanes, before);
      for (Index at = 0; at < count; at += kLanes) {
        Vec sums[kDepth], halves[2];
        partial_sums(in + at * kDown, sums);
        repeat<kDepth>([&](auto k) FF_INLINE_LAMBDA {
          const Vec delayed = slide<kLanes - decltype(k)::value>(before[k], sums[k]);
          halves[k % 2] = k < 2 ? delayed : halves[k % 2] + delayed;
          before[k] = sums[k];
        });
        store(out + at, kDepth > 1 ? halves[0] + halves[1] : halves[0]);
      }
    } else {
      for (Index at = 0; at < count; at += kLanes) store(out + at, across_lanes(in + at * kDown));
    }
  }
};

}  // namespace ff::runtime
