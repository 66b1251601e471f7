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
  accumulate_segments<kFixed<Advance> / Group>(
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

// Pad zero taps come first, which moves the loads that much later.
template <class Spec, int Pad = 0>
class DownAcrossLanes {
 public:
  static constexpr int kTile = 1;

  FF_INLINE explicit DownAcrossLanes(const float* in) : windows_(in) {}

  template <int Vectors>
  FF_INLINE void step(const float* in, const float* /*addend*/, float* out) {
    if constexpr (kPivot < 0) {
      store(out, hold<kLanes, kLanes == 16>(in).in_order());
    } else {
      const auto ratio = ratios_.of_step();
      const Vec total = halve<kLevels>(
          [&](auto i) FF_INLINE_LAMBDA { return windows_.template sum<i, kPivot>(in, ratio); },
          [&](int level, Vec even, Vec odd)
              FF_INLINE_LAMBDA { return multiply_add(ratio(kDepth + level), odd, even); });
      windows_.next_tile();
      constexpr float kScale = weight(kPivot, 0);
      store(out, Held<SumLayout<kLevels, kGroup>, kLanes>{total * kScale}.in_order());
    }
  }

  template <int Outputs, bool Slides = true>
  static FF_INLINE auto hold(const float* in) {
    constexpr int kSums = groups(Outputs * kGroup, kLanes);
    if constexpr (kIsShallow) {
      const LoopWeights<kDepth, kLanes, true> weights(kWeights.values);
      Windows<kSums> windows(in);
      return hold_sums_of<kGroup, Outputs, kSums>([&](auto i) FF_INLINE_LAMBDA {
        return windows.template sum<i, -1>(in, weights.of_step());
      });
    } else {
      const float* weights =
          kDepth + kGroup < kRegisters - 4 ? kWeights.values : opaque(kWeights.values);
      Vec sums[kSums] = {};
      decimate<kGroup, Spec::offset - Pad, Spec::skew, Slides>(
          Weights<Constant<kDepth>>{weights, {}}, Constant<kAdvance>(), in, sums);
      return hold_sums<kGroup, Outputs>(sums);
    }
  }

 private:
  static constexpr int kGroup = smaller(Spec::factor, kLanes), kLevels = __builtin_ctz(kGroup);
  static constexpr int kAdvance = larger(Spec::factor, kLanes), kStep = kAdvance / kGroup;
  static constexpr int kDepth = groups(length(Spec::taps) + Pad, kGroup);
  // Whether the registers hold all the weights, and as many windows.
  static constexpr bool kIsShallow = kLanes == 16 && kDepth <= 12;

  static constexpr float weight(int c, int lane) {
    return tap_or_zero<Spec>(decimating_tap(kGroup, c, lane) - Pad);
  }
  static constexpr VectorTable<kDepth> kWeights{weight};

  // The weight that each sum is divided by, or -1. The steps that add up the lanes multiply it
  // back.
  static constexpr int kPivot = [] {
    for (int away = 0; kIsShallow && away < kDepth; ++away) {
      const int c = (kDepth / 2 + away) % kDepth;
      int lane = 0;
      while (lane < kGroup && can_divide_by<Spec>(weight(c, lane))) ++lane;
      if (lane == kGroup) return c;
    }
    return -1;
  }();

  // The weights over the pivot, and then the ratio for each level of the sum across lanes.
  static constexpr VectorTable<kDepth + kLevels> kRatios{[](int c, int lane) {
    if (kPivot < 0) return 0.0F;
    if (c < kDepth) return weight(c, lane) / weight(kPivot, lane);
    const int level = c - kDepth, even = origin(level + 1, 0, lane);
    return weight(kPivot, even + (1 << level)) / weight(kPivot, even);
  }};

  // Loads each vector of the input once, just before the first sum that needs it.
  template <int Sums>
  class Windows {
   public:
    FF_INLINE explicit Windows(const float* in) { cut<0, kShared>(in); }

    // The sums of a tile must be asked for in order.
    template <int Sum, int Pivot, class Weight>
    FF_INLINE Vec sum(const float* in, const Weight& weight_of) {
      constexpr int kEnd = kDepth + Sum * kStep;
      cut<larger(0, kEnd - kStep), kEnd>(in);
      Vec total = Pivot < 0 ? weight_of(kDepth - 1) * cut_[kEnd - kDepth]
                            : cut_[kEnd - 1 - larger(Pivot, 0)];
      FF_UNROLL
      for (int c = kDepth - 1 - int(Pivot < 0); c >= 0; --c) {
        if (c != Pivot) total = multiply_add(weight_of(c), cut_[kEnd - 1 - c], total);
      }
      return total;
    }

    FF_INLINE void next_tile() {
      constexpr int kLoaded = loaded(kShared);
      FF_UNROLL
      for (int k = 0; k < kShared; ++k) cut_[k] = cut_[k + Sums * kStep];
      FF_UNROLL
      for (int k = 0; k < kLoaded; ++k) line_[k] = line_[k + Sums * kAdvance / kLanes];
    }

   private:
    static constexpr int kFirst = Spec::skew - Spec::offset + Pad + 1 - kDepth * kGroup;
    static constexpr int kPart = kFirst & (kLanes - 1), kCount = kDepth + (Sums - 1) * kStep;
    static constexpr int kShared = larger(0, kDepth - kStep);  // with the tile before

    // The vectors that the first so many windows span.
    static constexpr int loaded(int windows) {
      return windows == 0 ? 0 : groups(kPart + (windows - 1) * kGroup, kLanes) + 1;
    }

    template <int From, int To>
    FF_INLINE void cut([[maybe_unused]] const float* in) {
      constexpr int kEnd = loaded(To);
      FF_UNROLL
      for (int k = loaded(From); k < kEnd; ++k)
        line_[k] = pinned(load(in + (kFirst - kPart - Spec::skew) + k * kLanes));
      repeat<To - From>([&](auto number) FF_INLINE_LAMBDA {
        constexpr int kWindow = From + decltype(number)::value, kAt = kPart + kWindow * kGroup;
        cut_[kWindow] = slide<kAt % kLanes>(line_[kAt / kLanes], line_[groups(kAt, kLanes)]);
      });
    }

    Vec line_[loaded(kCount)], cut_[kCount];
  };

  Windows<kGroup> windows_;
  LoopWeights<kDepth + kLevels, kLanes, kPivot >= 0> ratios_{kRatios.values};
};

}  // namespace ff::kernels
