// Decimation that multiplies the input as it lies, by vectors that hold a tap for each phase. Each
// group of lanes is then one output, still to be added up.
#pragma once

#include "kernels/simd/lane_sums.h"
#include "kernels/stream/cursor.h"

namespace ff::kernels {

// A sum lies `advance` inputs after the one before. Slides: make each window from aligned loads.
template <int Group, int Offset, int Skew, bool Slides, int Vectors, class Count, class Advance>
FF_INLINE void decimate(Weights<Count> weights, Advance advance, const float* in,
                        Vec (&sums)[Vectors]) {
  accumulate_segments<kFixed<Advance> / Group, true>(
      sums, weights.count,
      [&](int first, int v, auto residue) FF_INLINE_LAMBDA {
        constexpr int kBack = Offset + Group - 1 + decltype(residue)::value * Group;
        return window<kBack, Skew, Slides>(in + Index{v} * advance - Index{first} * Group);
      },
      [&](int c) FF_INLINE_LAMBDA { return load(weights.values + c * kLanes); });
}

// The tap that decimate() expects in a lane of weight c.
constexpr int decimating_tap(int group, int c, int lane) {
  return c * group + group - 1 - lane % group;
}

// That as a cursor. Pad zero taps come first, which moves the loads that much later.
template <class Spec, int Pad = 0>
struct DownAcrossLanes {
  static constexpr int kGroup = smaller(Spec::factor, kLanes), kTile = kLanes == 8 ? 8 / kGroup : 1;
  static constexpr int kAdvance = larger(Spec::factor, kLanes);
  static constexpr int kDepth = groups(length(Spec::taps) + Pad, kGroup);

  static constexpr float weight(int c, int lane) {
    return tap_or_zero<Spec>(decimating_tap(kGroup, c, lane) - Pad);
  }
  static constexpr VectorTable<kDepth> kWeights{weight};

  FF_INLINE explicit DownAcrossLanes(const float* /*in*/) {}

  template <int Vectors>
  struct Halved {
    Vec of[Vectors][kGroup / 2];
  };

  template <int Vectors>
  static FF_INLINE Halved<Vectors> begin(const float* in) {
    Vec sums[Vectors * kGroup] = {};
    add_up<kLanes == 16>(in, sums);
    Halved<Vectors> halved;
    FF_UNROLL
    for (int i = 0; i < Vectors * kGroup; i += 2) {
      halved.of[i / kGroup][i % kGroup / 2] =
          add_halves<0, __builtin_ctz(kGroup)>(sums[i], sums[i + 1]);
    }
    return halved;
  }

  template <int Vectors>
  static FF_INLINE void end(const Halved<Vectors>& halved, const float* /*addend*/, float* out) {
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i)
      store(out + i * kLanes, hold_sums<kGroup, kLanes, 1>(halved.of[i]).in_order());
  }

  template <int Vectors>
  static FF_INLINE void step(const float* in, const float* addend, float* out) {
    end(begin<Vectors>(in), addend, out);
  }

  template <int Outputs>
  static FF_INLINE auto hold(const float* in) {
    Vec sums[groups(Outputs * kGroup, kLanes)] = {};
    add_up<true>(in, sums);
    return hold_sums<kGroup, Outputs>(sums);
  }

 private:
  template <bool Slides, int Vectors>
  static FF_INLINE void add_up(const float* in, Vec (&sums)[Vectors]) {
    const float* weights = kRegisters == 32 && kDepth + kGroup < kRegisters - 4
                               ? kWeights.values
                               : opaque(kWeights.values);
    decimate<kGroup, Spec::offset - Pad, Spec::skew, Slides>(Weights<Constant<kDepth>>{weights, {}},
                                                             Constant<kAdvance>(), in, sums);
  }
};

// A sum that is computed divided by one of its taps spares that multiplication, if a later addition
// can multiply it back. The tap must not be so small that loud input could overflow.
template <class Spec>
constexpr bool can_divide_by(float divisor) {
  const float margin = 256 * (divisor < 0 ? -divisor : divisor);
  for (const float tap : Spec::taps) {
    if (tap >= margin || -tap >= margin) return false;
  }
  return true;
}

// DownAcrossLanes with so few weights that the registers hold them, and as many windows of the
// input. Each sum is divided by one weight, the pivot, and the steps that add up its lanes multiply
// that back.
template <class Spec>
class DownInRegisters {
  using Plain = DownAcrossLanes<Spec>;
  static constexpr int kGroup = Plain::kGroup, kDepth = Plain::kDepth;
  static constexpr int kLevels = __builtin_ctz(kGroup), kStep = Plain::kAdvance / kGroup;

 public:
  static constexpr int kTile = 1;
  // -1 if this form does not suit the taps.
  static constexpr int kPivot = [] {
    for (int away = 0; away < kDepth && kDepth <= 12; ++away) {
      const int c = (kDepth / 2 + away) % kDepth;
      int lane = 0;
      while (lane < kGroup && can_divide_by<Spec>(Plain::weight(c, lane))) ++lane;
      if (lane == kGroup) return c;
    }
    return -1;
  }();

  FF_INLINE explicit DownInRegisters(const float* in) { cut<0, kShared>(in); }

  template <int Vectors>
  FF_INLINE void step(const float* in, const float* /*addend*/, float* out) {
    const auto ratio = ratios_.of_step();
    const auto sum = [&](auto number) FF_INLINE_LAMBDA {
      constexpr int kEnd = kDepth + decltype(number)::value * kStep;
      cut<larger(0, kEnd - kStep), kEnd>(in);
      Vec total = windows_[kEnd - 1 - kPivot];
      FF_UNROLL
      for (int c = kDepth - 1; c >= 0; --c) {
        if (c != kPivot) total = multiply_add(ratio(c), windows_[kEnd - 1 - c], total);
      }
      return total;
    };
    const Vec total = halve<kLevels>(sum, [&](auto level, Vec a, Vec b) FF_INLINE_LAMBDA {
      return multiply_add(ratio(kDepth + level), shuffle<Halving<level, 1>>(a, b),
                          shuffle<Halving<level, 0>>(a, b));
    });
    constexpr float kScale = Plain::weight(kPivot, 0);
    store(out, Held<SumLayout<kLevels, kGroup>, kLanes>{total * kScale}.in_order());

    constexpr int kLoaded = spanned(kShared);
    FF_UNROLL
    for (int k = 0; k < kShared; ++k) windows_[k] = windows_[k + kGroup * kStep];
    FF_UNROLL
    for (int k = 0; k < kLoaded; ++k) line_[k] = line_[k + Spec::factor];
  }

 private:
  // The weights over the pivot, and then the ratio for each level of the sum across lanes.
  static constexpr VectorTable<kDepth + kLevels> kRatios{[](int c, int lane) {
    if (c < kDepth) return Plain::weight(c, lane) / Plain::weight(kPivot, lane);
    const int level = c - kDepth, even = origin(level + 1, 0, lane);
    return Plain::weight(kPivot, even + (1 << level)) / Plain::weight(kPivot, even);
  }};

  // The oldest window of a step begins kPart lanes into a whole vector, at in + kFirst.
  static constexpr int kOldest = 1 - Spec::offset - kDepth * kGroup;
  static constexpr int kPart = (Spec::skew + kOldest) & (kLanes - 1), kFirst = kOldest - kPart;
  static constexpr int kWindows = kDepth + (kGroup - 1) * kStep;
  static constexpr int kShared = larger(0, kDepth - kStep);  // with the step before

  // The vectors that the first so many windows lie in.
  static constexpr int spanned(int windows) {
    return windows == 0 ? 0 : groups(kPart + (windows - 1) * kGroup, kLanes) + 1;
  }

  // Loads each vector once, just before the first sum that needs it.
  template <int From, int To>
  FF_INLINE void cut([[maybe_unused]] const float* in) {
    constexpr int kBegin = spanned(From), kEnd = spanned(To);
    FF_UNROLL
    for (int k = kBegin; k < kEnd; ++k) line_[k] = pinned(load(in + kFirst + k * kLanes));
    repeat<To - From>([&](auto number) FF_INLINE_LAMBDA {
      constexpr int kWindow = From + decltype(number)::value, kAt = kPart + kWindow * kGroup;
      windows_[kWindow] = slide<kAt % kLanes>(line_[kAt / kLanes], line_[groups(kAt, kLanes)]);
    });
  }

  LoopWeights<kDepth + kLevels, kLanes, true> ratios_{kRatios.values};
  Vec line_[spanned(kWindows)] = {}, windows_[kWindows] = {};
};

}  // namespace ff::kernels
