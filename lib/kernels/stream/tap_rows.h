// A short filter whose taps come in rows of Width. Every row multiplies the same Width windows of
// the input, and each is Lag lanes later than the one before. Pad zeros come before the taps, and
// zeros cost nothing.
#pragma once

#include "kernels/simd/lanes.h"
#include "kernels/stream/cursor.h"

namespace ff::kernels {

// By Horner's rule, a row adds to the delayed sum of later rows. The rows are dealt out to several
// such Chains, since one would leave the multipliers waiting. It is right from kWarmUp vectors on.
// Up to MostHeld taps stay in registers.
template <class Spec, int Width, int Lag, int Chains, int MostHeld, int Pad = 0>
class TapRows {
 public:
  static constexpr int kTaps = length(Spec::taps) + Pad, kRows = groups(kTaps, Width);
  static constexpr int kWarmUp = groups((kRows - 1) * Lag, kLanes);

  // Written out, since clang would compile its own for the plainest CPU.
  FF_INLINE TapRows() : weights_(kWeights.values) {}

  template <int Vectors>
  FF_INLINE void add(const Vec (&windows)[Width][Vectors], Vec (&sums)[Vectors]) {
    const auto weight = weights_.of_step();
    Vec chains[kChains][Vectors] = {};
    constexpr int kSteps = groups(kRows, kChains) * kChains * Width;
    repeat<kSteps>([&](auto step) FF_INLINE_LAMBDA {
      constexpr int kLeft = kSteps - 1 - decltype(step)::value, kWindow = kLeft / kChains % Width;
      constexpr int kChain = kLeft % kChains, kRow = kLeft / (kChains * Width) * kChains + kChain;
      constexpr int kTap = kRow * Width + kWindow;
      if constexpr (kWindow == Width - 1 && kRow + kChains < kRows)
        delay<kChains * Lag>(chains[kChain], before_[kRow + kChains]);
      if constexpr (kTap < kTaps && tap_at(kTap) != 0) {
        constexpr bool kBegins = kTap == last_tap(kChain), kIsFree = kBegins && is_divided(kChain);
        const Vec tap = weight(kTap);
        FF_UNROLL
        for (int i = 0; i < Vectors; ++i) {
          const Vec value = windows[kWindow][i];
          chains[kChain][i] = kIsFree   ? value
                              : kBegins ? tap * value
                                        : multiply_add(tap, value, chains[kChain][i]);
        }
      }
    });
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) sums[i] = chains[0][i];
    repeat<kChains - 1>([&](auto previous) FF_INLINE_LAMBDA {
      constexpr int kChain = decltype(previous)::value + 1;
      constexpr bool kIsDivided = is_divided(kChain);
      delay<kChain * Lag>(chains[kChain], before_[kChain]);
      const Vec divisor = weight(last_tap(kChain));
      FF_UNROLL
      for (int i = 0; i < Vectors; ++i) {
        sums[i] = kIsDivided ? multiply_add(divisor, chains[kChain][i], sums[i])
                             : sums[i] + chains[kChain][i];
      }
    });
  }

 private:
  static constexpr int kChains = smaller(Chains, kRows);

  static constexpr float tap_at(int j) { return tap_or_zero<Spec>(j - Pad); }
  static constexpr int last_tap(int chain) {
    return smaller(kTaps, (kRows - (kRows - 1 - chain) % kChains) * Width) - 1;
  }
  static constexpr bool is_divided(int chain) {
    return chain > 0 && can_divide_by<Spec>(tap_at(last_tap(chain)));
  }

  // A chain is divided by its last tap, which itself stays.
  static constexpr struct Table {
    float values[kTaps];
  } kWeights = [] {
    Table table = {};
    for (int j = 0; j < kTaps; ++j) {
      const int chain = j / Width % kChains, last = last_tap(chain);
      table.values[j] = is_divided(chain) && j != last ? tap_at(j) / tap_at(last) : tap_at(j);
    }
    return table;
  }();

  LoopWeights<kTaps, 1, kTaps - Pad <= MostHeld> weights_;
  Vec before_[kRows] = {};  // the last vector of the sum from each row on
};

}  // namespace ff::kernels
