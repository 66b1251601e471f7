// Interpolation: out[n] = sum of taps[n - m factor] in[m - offset], from a multiple of the factor
// on.
#pragma once

#include "runtime/accumulate.h"
#include "runtime/lanes.h"

namespace ff::runtime {

// A load repeats a few inputs across the vector, and each lane has its own tap. One shuffle then
// puts the lanes in order, and none is needed if the factor is a vector or more.
template <class Spec>
struct Up : RowKernel {
  static constexpr int kUp = Spec::factor, kGranule = larger(kUp, kLanes);
  static constexpr int kDepth = groups(length(Spec::taps), kUp);
  static constexpr int kInputs = kGranule / kUp, kVectors = kGranule / kLanes;  // of a granule

  static constexpr VectorTable<kDepth * kVectors> kWeights{[](int c, int lane) {
    return tap_or_zero<Spec>(c % kDepth * kUp + c / kDepth * kLanes + lane / kInputs);
  }};

  struct InOrder {
    static constexpr int source(int lane) { return lane % kUp * kInputs + lane / kUp; }
  };

  template <int Granules>
  static FF_INLINE void tile(const float* in, const float* addend, float* out, Index at) {
    const float* from = in + (at >> __builtin_ctz(kUp)) - Spec::offset;
    const float* table =
        kDepth * kVectors + Granules < kRegisters - 4 ? kWeights.values : opaque(kWeights.values);
    _Pragma("GCC unroll 4") for (int part = 0; part < kVectors; ++part) {
      Vec sums[Granules] = {};
      accumulate_segments<kInputs, kDepth>(
          sums,
          [&](int first, int v, int residue)
              FF_INLINE_LAMBDA { return broadcast<kInputs>(from + v * kInputs - residue - first); },
          [&](int c) FF_INLINE_LAMBDA { return load(table + (part * kDepth + c) * kLanes); });
      FF_UNROLL
      for (int i = 0; i < Granules; ++i) {
        const Index to = at + i * kGranule + part * kLanes;
        Vec value = sums[i];
        if constexpr (kInputs > 1) value = shuffle<InOrder>(value, value);
        if constexpr (Spec::addend >= 0) value += load(addend + to);
        store(out + to, value);
      }
    }
  }

  static void run(const float* in, const float* addend, float* out, Index count) {
    constexpr int kTile = kVectors > 1 ? 4 : 8;
    Index at = 0;
    for (; count - at > (kTile - 1) * kGranule; at += kTile * kGranule)
      tile<kTile>(in, addend, out, at);
    for (; at < count; at += kGranule) tile<1>(in, addend, out, at);
  }
};

}  // namespace ff::runtime
