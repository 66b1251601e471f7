// A short filter whose taps come in rows of Width. Every row multiplies the same Width windows of
// the input, and each is Lag lanes later than the one before. Pad zeros come before the taps, and
// zeros cost nothing.
#pragma once

#include "kernels/simd/lanes.h"
#include "kernels/stream/cursor.h"

namespace ff::kernels {

// By Horner's rule, a row adds to the delayed sum of later rows. The even and the odd rows do so
// apart, since one chain would leave the multipliers waiting. It is right from kWarmUp vectors on.
template <class Spec, int Width, int Lag, int Pad = 0>
class TapRows {
 public:
  static constexpr int kTaps = length(Spec::taps) + Pad, kRows = groups(kTaps, Width);
  static constexpr int kWarmUp = groups((kRows - 1) * Lag, kLanes);

  template <int Vectors>
  FF_INLINE void add(const Vec (&windows)[Width][Vectors], Vec (&sums)[Vectors]) {
    const auto weight = weights_.of_step();
    Vec chains[2][Vectors] = {};
    constexpr int kSteps = groups(kRows, 2) * 2 * Width;
    repeat<kSteps>([&](auto step) FF_INLINE_LAMBDA {
      constexpr int kLeft = kSteps - 1 - decltype(step)::value, kWindow = kLeft / 2 % Width;
      constexpr int kOdd = kLeft % 2, kRow = kLeft / (2 * Width) * 2 + kOdd;
      constexpr int kTap = kRow * Width + kWindow;
      if constexpr (kWindow == Width - 1 && kRow + 2 < kRows)
        delay<2 * Lag>(chains[kOdd], before_[kRow + 2]);
      if constexpr (kTap < kTaps && tap_at(kTap) != 0) {
        const Vec tap = weight(kTap);
        FF_UNROLL
        for (int i = 0; i < Vectors; ++i) {
          const Vec value = windows[kWindow][i];
          chains[kOdd][i] = kTap != last_tap(kOdd)  ? multiply_add(tap, value, chains[kOdd][i])
                            : kDivides && kOdd == 1 ? value
                                                    : tap * value;
        }
      }
    });
    if constexpr (kRows > 1) delay<Lag>(chains[1], before_[1]);
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) sums[i] = chains[0][i];
    if constexpr (kRows > 1) {
      const Vec divisor = weight(last_tap(1));
      FF_UNROLL
      for (int i = 0; i < Vectors; ++i)
        sums[i] = kDivides ? multiply_add(divisor, chains[1][i], sums[i]) : sums[i] + chains[1][i];
    }
  }

 private:
  static constexpr float tap_at(int j) { return tap_or_zero<Spec>(j - Pad); }

  // Of the even or the odd rows.
  static constexpr int last_tap(int parity) {
    return smaller(kTaps, (kRows - (kRows - 1 + parity) % 2) * Width) - 1;
  }

  static constexpr bool kDivides = kRows > 1 && can_divide_by<Spec>(tap_at(last_tap(1)));

  // The odd rows are divided by their last tap, which itself stays.
  static constexpr struct Weights {
    float values[kTaps];
  } kWeights = [] {
    Weights weights = {};
    for (int j = 0; j < kTaps; ++j) {
      const bool is_divided = kDivides && j / Width % 2 == 1 && j != last_tap(1);
      weights.values[j] = is_divided ? tap_at(j) / tap_at(last_tap(1)) : tap_at(j);
    }
    return weights;
  }();

  LoopWeights<kTaps, 1, kTaps - Pad <= 12> weights_{kWeights.values};
  Vec before_[kRows] = {};  // the last vector of the sum from each row on
};

}  // namespace ff::kernels
