// A 2D family's resamplers along one channel of a row. Sums are anchored, as in family_fir.h.
#pragma once

#include "kernels/simd/lane_sums.h"

namespace ff::kernels {

// out[m] = sum of prefilter[t] in[start + m factor + t], in whole vectors. It multiplies the input
// as it lies, and adds up each group of lanes afterwards.
template <class Spec, bool Anchored>
struct PlaneDown {
  static constexpr int kGroup = smaller(Spec::factor, kLanes);
  static constexpr int kDepth = length(Spec::prefilter) / kGroup;
  static constexpr VectorTable<kDepth> kWeights{
      [](int c, int lane) { return Spec::prefilter[c * kGroup + lane % kGroup]; }};
  static constexpr VectorTable<1> kAnchorWeights{
      [](int /*c*/, int lane) { return lane % kGroup == 0 ? 1.0F : 0.0F; }};

  struct FirstOfGroup {
    static constexpr int source(int lane) { return lane / kGroup * kGroup; }
  };

  static void run(const float* in, float* out, Index count) {
    for (Index at = 0; at < count; at += kLanes) {
      Vec sums[kGroup];
      FF_UNROLL
      for (int part = 0; part < kGroup; ++part) {
        const float* from = in + (at + part * (kLanes / kGroup)) * Spec::factor;
        // With AVX-512 the few windows that overlap are shifted from aligned loads.
        const auto values = [&](auto c) FF_INLINE_LAMBDA {
          constexpr int kStep = decltype(c)::value;
          return window<-Spec::start - kStep * kGroup, 0, kLanes == 16>(from);
        };
        const Vec middle = values(Constant<kDepth / 2>());
        const Vec anchors = Anchored ? shuffle<FirstOfGroup>(middle, middle) : Vec{};
        sums[part] = Anchored ? anchors * load(kAnchorWeights.values) : Vec{};
        repeat<kDepth>([&](auto c) FF_INLINE_LAMBDA {
          sums[part] =
              multiply_add(load(kWeights.values + c * kLanes), values(c) - anchors, sums[part]);
        });
      }
      store(out + at, hold_sums<kGroup, kLanes>(sums).in_order());
    }
  }
};

// out[m factor + p] = sum of interpolator[k factor + p] in[m + k], in whole vectors.
template <class Spec, bool Anchored>
struct PlaneUp {
  static constexpr int kFactor = Spec::factor, kDepth = length(Spec::interpolator) / kFactor;
  static constexpr int kInputs = larger(1, kLanes / kFactor), kParts = larger(1, kFactor / kLanes);
  static constexpr VectorTable<kDepth * kParts> kWeights{[](int c, int lane) {
    return Spec::interpolator[c % kDepth * kFactor + c / kDepth * kLanes + lane / kInputs];
  }};

  struct InOrder {
    static constexpr int source(int lane) { return lane % kFactor * kInputs + lane / kFactor; }
  };

  static void run(const float* in, float* out, Index count) {
    for (Index at = 0; at < count; at += kParts * kLanes, in += kInputs) {
      const Vec anchors = Anchored ? broadcast<kInputs>(in + kDepth / 2) : Vec{};
      Vec sums[kParts];
      FF_UNROLL
      for (Vec& sum : sums) sum = anchors;
      _Pragma("GCC unroll 8") for (int k = 0; k < kDepth; ++k) {
        if (Anchored && k == kDepth / 2) continue;
        const Vec difference = broadcast<kInputs>(in + k) - anchors;
        FF_UNROLL
        for (int part = 0; part < kParts; ++part) {
          const Vec weights = load(kWeights.values + (part * kDepth + k) * kLanes);
          sums[part] = multiply_add(weights, difference, sums[part]);
        }
      }
      if constexpr (kInputs > 1) sums[0] = shuffle<InOrder>(sums[0], sums[0]);
      FF_UNROLL
      for (int part = 0; part < kParts; ++part) store(out + at + part * kLanes, sums[part]);
    }
  }
};

}  // namespace ff::kernels
