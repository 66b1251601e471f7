// A dense filter on the few samples that a short call brings to a low rate.
//
// A load that spans two recent stores waits until both have left the processor. So this form loads
// only whole groups that one store wrote, and spreads both outputs and taps across the lanes.
#pragma once

#include "runtime/accumulate.h"
#include "runtime/lanes.h"

namespace ff::runtime {

// Count outputs, from an input that is written Fresh samples at a time.
template <class Spec, int Down, int Up, int Count, int Fresh>
struct ShortCall {
  static constexpr int kOutputs = smaller(Count, kLanes);  // of a vector
  static constexpr int kGroup = smaller(kLanes / kOutputs, Fresh);

  // Relative to `in`, the oldest and the newest sample that a vector of outputs reads.
  static constexpr int oldest(int vector) {
    return ((vector * kLanes * Down + Up - length(Spec::taps)) >> __builtin_ctz(Up)) - Spec::offset;
  }
  static constexpr int newest(int vector) {
    return (((vector * kLanes + kOutputs - 1) * Down) >> __builtin_ctz(Up)) - Spec::offset;
  }

  template <int Vector>
  static FF_INLINE Vec outputs(const float* in) {
    constexpr int kFirst = ((oldest(Vector) + Spec::skew) & -kGroup) - Spec::skew;
    constexpr int kSteps = (newest(Vector) - kFirst) / kGroup + 1,
                  kWays = smaller(4, groups(kSteps, 2));
    static constexpr VectorTable<kSteps> kWeights{[](int step, int lane) {
      const int output = Vector * kLanes + lane / kGroup,
                input = kFirst + step * kGroup + lane % kGroup;
      return tap_or_zero<Spec>(output * Down - (input + Spec::offset) * Up);
    }};
    Vec sums[kWays];
    FF_UNROLL
    for (int step = 0; step < kSteps; ++step) {
      const Vec weights = load(kWeights.values + step * kLanes),
                values = broadcast<kGroup>(in + kFirst + step * kGroup);
      sums[step % kWays] =
          step < kWays ? weights * values : multiply_add(weights, values, sums[step % kWays]);
    }
    if constexpr (kWays > 2) sums[0] += sums[2];
    if constexpr (kWays > 3) sums[1] += sums[3];
    const Vec total[] = {kWays > 1 ? sums[0] + sums[1] : sums[0]};
    return sum_groups<kGroup>(total);
  }

  static FF_INLINE void run(const float* in, const float* addend, float* out) {
    repeat<groups(Count, kLanes)>([&](auto vector) FF_INLINE_LAMBDA {
      Vec value = outputs<decltype(vector)::value>(in);
      if constexpr (Spec::addend >= 0) value += load(addend + vector * kLanes);
      store_first<Count>(out + vector * kLanes, value);
    });
  }
};

}  // namespace ff::runtime
