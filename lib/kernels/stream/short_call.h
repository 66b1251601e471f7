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
  static constexpr int kOutputs = smaller(Count, kLanes);  // of a vector
  static constexpr int kGroup = smaller(kLanes / kOutputs, Fresh);

  static constexpr int first_input(int output) {
    return ((Filter::oldest(output) + Filter::kSkew) & -kGroup) - Filter::kSkew;
  }
  static constexpr int steps(int output) {
    return (Filter::newest(output + kOutputs - 1) - first_input(output)) / kGroup + 1;
  }

  // Vectors that begin at the same phase share a table.
  template <int Phase>
  static constexpr VectorTable<steps(Phase)> kWeights{[](int step, int lane) {
    return Filter::weight(Phase + lane / kGroup,
                          first_input(Phase) + step * kGroup + lane % kGroup);
  }};

  template <int Output, class Recent>
  static FF_INLINE auto outputs(const float* in, Recent recent) {
    constexpr int kSteps = steps(Output), kFirst = first_input(Output);
    constexpr int kPhase = kGroup == 1 ? Output % Filter::kPeriod : Output;
    constexpr int kWays = kSteps <= 4 ? 1 : smaller(4, groups(kSteps - 1, 6));
    // The newest group is added last, so that all the others are done while it is on its way.
    constexpr int kEarly = larger(1, kSteps - 1);
    // Without the &, g++ adds a plain function that lacks a dispatched version's instruction set.
    const auto weights = [&](int step) FF_INLINE_LAMBDA {
      return load(kWeights<kPhase>.values + step * kLanes);
    };
    Vec sums[kWays];
    repeat<kEarly>([&](auto number) FF_INLINE_LAMBDA {
      constexpr int kStep = decltype(number)::value;
      const Vec values = recent.template broadcast<kGroup, kFirst + kStep * kGroup>(in);
      sums[kStep % kWays] = kStep < kWays
                                ? weights(kStep) * values
                                : multiply_add(weights(kStep), values, sums[kStep % kWays]);
    });
    if constexpr (kWays > 2) sums[0] += sums[2];
    if constexpr (kWays > 3) sums[1] += sums[3];
    Vec total[] = {kWays > 1 ? sums[0] + sums[1] : sums[0]};
    if constexpr (kSteps > 1) {
      const Vec values = recent.template broadcast<kGroup, kFirst + kEarly * kGroup>(in);
      total[0] = multiply_add(weights(kEarly), values, total[0]);
    }
    return hold_sums<kGroup, kOutputs>(total);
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
