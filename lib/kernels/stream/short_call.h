// A dense filter on the few samples that a short call brings to a low rate.
//
// A load that spans two recent stores waits until both have left the processor. So this form loads
// only whole groups that one store wrote, and spreads both outputs and taps across the lanes.
#pragma once

#include "kernels/simd/accumulate.h"
#include "kernels/simd/lane_sums.h"

namespace ff::kernels {

// A filter says which inputs an output reads, and with what weights. After kPeriod outputs and
// kAdvance inputs they repeat. Input -kSkew begins a group that one store wrote.
template <class Spec, int Down, int Up>
struct Polyphase {
  static constexpr int kPeriod = Up, kAdvance = Down, kSkew = Spec::skew;
  static constexpr bool kAdds = Spec::addend >= 0;

  static constexpr int oldest(int output) {
    return ((output * Down + Up - length(Spec::taps)) >> __builtin_ctz(Up)) - Spec::offset;
  }
  static constexpr int newest(int output) {
    return ((output * Down) >> __builtin_ctz(Up)) - Spec::offset;
  }
  static constexpr float weight(int output, int input) {
    return tap_or_zero<Spec>(output * Down - (input + Spec::offset) * Up);
  }
};

// Several stages as one matrix, with a row of `taps` for each output of a call.
template <class Fold>
struct Folded {
  static constexpr int kPeriod = Fold::outputs, kAdvance = Fold::outputs, kSkew = 0;
  static constexpr bool kAdds = false;
  static constexpr int kWidth = length(Fold::taps) / Fold::outputs;

  static constexpr int oldest(int /*output*/) { return Fold::oldest; }
  static constexpr int newest(int output) { return smaller(output, Fold::oldest + kWidth - 1); }
  static constexpr float weight(int output, int input) {
    const int column = input - Fold::oldest;
    return output < kPeriod && column >= 0 && column < kWidth ? Fold::taps[output * kWidth + column]
                                                              : 0;
  }
};

// Count outputs, from an input that is written Fresh samples at a time.
template <class Filter, int Count, int Fresh>
struct ShortCall {
  static constexpr int kOutputs = smaller(Count, kLanes);  // of a result
  // Sums that share their inputs, where eight lanes would otherwise wait for loads.
  static constexpr int kSums = kLanes == 8 && Count == 4 && Fresh >= 4 ? 2 : 1;
  static constexpr int kGroup = smaller(kSums * kLanes / kOutputs, Fresh);

  static constexpr int first_input(int output) {
    return ((Filter::oldest(output) + Filter::kSkew) & -kGroup) - Filter::kSkew;
  }
  static constexpr int steps(int output) {
    return (Filter::newest(output + kOutputs - 1) - first_input(output)) / kGroup + 1;
  }

  // Vectors that begin at the same phase share a table.
  template <int Phase>
  static constexpr VectorTable<steps(Phase) * kSums> kWeights{[](int c, int lane) {
    return Filter::weight(Phase + (c % kSums * kLanes + lane) / kGroup,
                          first_input(Phase) + c / kSums * kGroup + lane % kGroup);
  }};

  template <int Output, class Recent>
  static FF_INLINE auto outputs(const float* in, Recent recent) {
    constexpr int kSteps = steps(Output), kFirst = first_input(Output);
    constexpr int kPhase = kGroup == 1 ? Output % Filter::kPeriod : Output;
    constexpr int kWays = kSteps <= 4 ? 1 : smaller(4 / kSums, groups(kSteps - 1, 6 / kSums));
    Vec sums[kWays][kSums];
    const auto add_step = [&](auto step, Vec(&to)[kSums], bool begins) FF_INLINE_LAMBDA {
      const Vec values = recent.template broadcast<kGroup, kFirst + step * kGroup>(in);
      FF_UNROLL
      for (int i = 0; i < kSums; ++i) {
        const Vec weights = load(kWeights<kPhase>.values + (step * kSums + i) * kLanes);
        to[i] = begins ? weights * values : multiply_add(weights, values, to[i]);
      }
    };
    repeat<kSteps - 1>([&](auto step)
                           FF_INLINE_LAMBDA { add_step(step, sums[step % kWays], step < kWays); });
    FF_UNROLL
    for (int i = 0; i < kSums; ++i) {
      if constexpr (kWays > 2) sums[0][i] += sums[2][i];
      if constexpr (kWays > 3) sums[1][i] += sums[3][i];
      if constexpr (kWays > 1) sums[0][i] += sums[1][i];
    }
    // The newest group is added last, so that all the others are done while it is on its way.
    add_step(Constant<kSteps - 1>(), sums[0], kSteps == 1);
    return hold_sums<kGroup, kOutputs>(sums[0]);
  }

  template <class Recent>
  static FF_INLINE auto run(const float* in, const float* addend, float* out, Recent recent) {
    if constexpr (Count < kLanes && !Filter::kAdds) {
      return outputs<0>(in, recent).stored(out);
    } else {
      repeat<groups(Count, kLanes)>([&](auto vector) FF_INLINE_LAMBDA {
        Vec value = outputs<decltype(vector)::value * kLanes>(in, recent).in_order();
        if constexpr (Filter::kAdds) value += load(addend + vector * kLanes);
        store_first<Count>(out + vector * kLanes, value);
      });
      return NothingHeld();
    }
  }
};

}  // namespace ff::kernels
