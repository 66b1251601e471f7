// The loop nest that FIRs, decimators and interpolators share.
#pragma once

#include "kernels/simd/simd.h"

namespace ff::kernels {

// sums[i] += weight(c) fetch(i Step - c), for c from 0 to Count - 1. Each vector is fetched once
// and used for every sum that needs it. fetch(v, r) returns position v Step - r, with r a constant.
// If the sums are Empty, each begins with a plain product.
template <int Step, int Count, bool Empty = false, int Outputs, class Fetch, class Weight>
FF_INLINE void accumulate(Vec (&sums)[Outputs], const Fetch& fetch, const Weight& weight) {
  // With few outputs, several sums for each keep the multipliers busy.
  constexpr int kWays = Count < 12 ? (Outputs == 1 && kLanes == 8 ? groups(Count, 3) : 1)
                                   : smaller(4, larger(1, 8 / Outputs));
  [[maybe_unused]] Vec others[kWays][Outputs] = {};
  repeat<smaller(Step, Count)>([&](auto residue) FF_INLINE_LAMBDA {
    constexpr int kResidue = decltype(residue)::value, kDepth = groups(Count - kResidue, Step);
    Vec weights[kDepth];
    FF_UNROLL
    for (int q = 0; q < kDepth; ++q) {
      weights[q] = weight(kResidue + q * Step);
      // Short of registers, g++ would rather load them again for every sum.
      if constexpr (kLanes == 8 && Outputs > 2 && kDepth <= 4) weights[q] = pinned(weights[q]);
    }
    FF_UNROLL
    for (int v = 1 - kDepth; v < Outputs; ++v) {
      const Vec value = kDepth > 1 && Outputs > 1 ? pinned(fetch(v, residue)) : fetch(v, residue);
      FF_UNROLL
      for (int q = 0; q < kDepth; ++q) {
        if (v + q < 0 || v + q >= Outputs) continue;
        const int way = (kResidue + q) % kWays;
        Vec& sum = way == 0 ? sums[v + q] : others[way][v + q];
        const bool begins = Empty && kWays == 1 && kResidue == 0 && q == kDepth - 1;
        sum = begins ? pinned(weights[q] * value) : multiply_add(weights[q], value, sum);
      }
    }
  });
  FF_UNROLL
  for (int way = 1; way < kWays; ++way) {
    FF_UNROLL
    for (int i = 0; i < Outputs; ++i) sums[i] += others[way][i];
  }
}

// How a kernel takes its weights. Count is a Constant in generated code, whose loops then unroll,
// and an int where the filter is planned at run time.
template <class Count>
struct Weights {
  const float* values;
  Count count;
};

template <class Spec>
FF_INLINE auto fixed_taps() {
  return Weights<Constant<length(Spec::taps)>>{Spec::taps, {}};
}

// The value of a Constant, or 0 for a number that is known only at run time.
template <class Number>
constexpr int kFixed = 0;
template <int Value>
constexpr int kFixed<Constant<Value>> = Value;

// The same for any count, in a loop over segments. The callbacks get the segment's first c too.
// A Step of 0 says that the sums share no vectors.
template <int Step, bool Empty = false, int Outputs, class Count, class Fetch, class Weight>
FF_INLINE void accumulate_segments(Vec (&sums)[Outputs], [[maybe_unused]] Count count,
                                   const Fetch& fetch, const Weight& weight) {
  const auto segment = [&](auto size, int first) FF_INLINE_LAMBDA {
    constexpr bool kBegins = Empty && size == kFixed<Count>;
    accumulate<larger(Step, 1), size, kBegins>(
        sums, [&](int v, auto residue) FF_INLINE_LAMBDA { return fetch(first, v, residue); },
        [&](int c) FF_INLINE_LAMBDA { return weight(first + c); });
  };
  if constexpr (constexpr int kCount = kFixed<Count>; kCount > 0) {
    constexpr int kSegment = Step * (Step >= 8 ? 4 : 8);
    constexpr int kLooped = kCount < kSegment * 3 / 2 ? 0 : kCount / kSegment * kSegment;
    if constexpr (kLooped > 0) {
      _Pragma("GCC unroll 1") for (int first = 0; first < kLooped; first += kSegment) {
        segment(Constant<kSegment>(), first);
      }
    }
    if constexpr (kCount > kLooped) segment(Constant<kCount - kLooped>(), kLooped);
  } else {
    int first = 0;
    if constexpr (Step > 0 && Step <= 4 && Outputs > 1) {
      _Pragma("GCC unroll 1") for (; first + 3 * Step <= count; first += 3 * Step) {
        segment(Constant<3 * Step>(), first);
      }
    }
    _Pragma("GCC unroll 1") for (; first < count; ++first) segment(Constant<1>(), first);
  }
}

// What a stage's sums start from: the signal that it adds to, if it has one.
template <class Spec>
FF_INLINE Vec addend_at([[maybe_unused]] const float* addend, [[maybe_unused]] Index at) {
  if constexpr (Spec::addend >= 0) return load(addend + at);
  return Vec{};
}

// For a sum that did not start from it.
template <class Spec>
FF_INLINE void store_sum(const float* addend, float* out, Index at, Vec sum) {
  store(out + at, Spec::addend >= 0 ? sum + addend_at<Spec>(addend, at) : sum);
}

// What the kernels that run along a row have in common.
//
// run(in, addend, out, count) computes `count` outputs, rounded up to kGranule. `in` points at the
// input sample that stands at the same time as out[0], and earlier samples lie before it.
// run_short<Count, Fresh>(in, addend, out, recent) does the same for a call that brought Fresh
// inputs, which `recent` may hold in a register. It returns the outputs that it holds itself.
struct RowKernel {
  static constexpr int kDown = 1, kUp = 1;  // the change of rate
  static constexpr int kGranule = kLanes;
  static constexpr bool kAdds = false, kHasShortCall = false;
  static constexpr bool kTakesChunks = false;  // it is slower on pieces of one
  // Its Cursor has few weights, and loads only whole vectors, which may have just been stored.
  static constexpr bool kIsLight = false;
  static bool create() { return true; }
  static void reset() {}
};

}  // namespace ff::kernels
