// A truncated IIR along a row: a sparse FIR, a look-ahead ladder, and a recursion whose lag is at
// least a vector.
#pragma once

#include "kernels/stream/ladder.h"
#include "kernels/stream/tiir_response.h"

namespace ff::kernels {

template <class Spec>
class Tiir : public RowKernel {
 public:
  void reset() { until_seed_ = 0; }

  void run(const float* in, const float* addend, float* out, Index count) {
    in -= Spec::offset + (Spec::causal ? 0 : (Spec::width - 1) * Spec::spacing);
    const Index start = Spec::causal ? 0 : count - kLanes;
    if (until_seed_ <= 0) seed(in + start);
    until_seed_ -= count;

    Ladder<Spec, kDirection> ladder;
    ladder.warm_up([&](int i) FF_INLINE_LAMBDA { return numerator(in + start + i * kStep); });
    Vec past[kHeld];  // oldest first, from `oldest` round
    for (int i = 0; i < kHeld; ++i) past[i] = load(state_ + first_ + i * kLanes);
    int oldest = 0;
    Index at = start;
    const auto tile = [&](auto vectors) FF_INLINE_LAMBDA {
      constexpr int kVectors = decltype(vectors)::value;
      Vec values[kVectors];
      FF_UNROLL
      for (int i = 0; i < kVectors; ++i) values[i] = numerator(in + at + i * kStep);
      ladder.step(values);
      FF_UNROLL
      for (int i = 0; i < kVectors; ++i, at += kStep) {
        Vec value = values[i];
        if constexpr (Spec::feedback[1] != 0)
          value = multiply_add(splat(Spec::feedback[1]), past[oldest], value);
        value = multiply_add(splat(Spec::feedback[0]), past[(oldest + kHeld / 2) % kHeld], value);
        store_sum<Spec>(addend, out, at, value);
        if constexpr (kHeld <= 8) {
          FF_UNROLL
          for (int k = 1; k < kHeld; ++k) past[k - 1] = past[k];
          past[kHeld - 1] = value;
        } else {
          past[oldest] = value;
          oldest = (oldest + 1) % kHeld;
        }
      }
    };
    Index left = count;
    for (; left >= kTile * kLanes; left -= kTile * kLanes) tile(Constant<kTile>());
    Vec dropped = {};
    for (; left > 0; left -= kLanes) {
      dropped = past[oldest];
      tile(Constant<1>());
    }
    // The last vector may reach past the end, and the state must end where the call does.
    store(state_, dropped);
    for (int i = 0; i < kHeld; ++i) store(state_ + (i + 1) * kLanes, past[(oldest + i) % kHeld]);
    first_ = int(kLanes + left);
  }

 private:
  static constexpr int kDirection = Spec::causal ? 1 : -1, kStep = kDirection * kLanes;
  static constexpr int kHeld = 2 * (Spec::spacing << Spec::levels) / kLanes;
  static constexpr int kTile = kRegisters / 4;
  static constexpr Index kTap = kDirection * Spec::spacing;

  static FF_INLINE Vec numerator(const float* in) {
    Vec value = splat(Spec::taps[0]) * load(in);
    FF_UNROLL
    for (int j = 1; j < 4; ++j) {
      if (Spec::taps[j] == 0) continue;
      value = multiply_add(splat(Spec::taps[j]), load(in - (j / 2 * Spec::width + j % 2) * kTap),
                           value);
    }
    return value;
  }

  // Computes the recursion's state straight from the input. Done at intervals, this discards the
  // rounding error gathered so far, even with poles on the unit circle, and makes silence exact.
  void seed(const float* in) {
    for (int i = 0; i < kHeld; i += 2) {
      const float* from = in - (kHeld - i) * kStep;
      Vec first = {}, second = {};
      for (int j = 0; j < Spec::width; ++j) {
        first = multiply_add(splat(response_.taps[j]), load(from - j * kTap), first);
        second = multiply_add(splat(response_.taps[j]), load(from + kStep - j * kTap), second);
      }
      store(state_ + i * kLanes, first);
      store(state_ + (i + 1) * kLanes, second);
    }
    first_ = 0;
    until_seed_ = Spec::seed_interval;
  }

  alignas(64) float state_[(kHeld + 1) * kLanes] = {};
  int first_ = 0;  // where in state_ the last two lags of output begin
  Index until_seed_ = 0;
  TiirResponse<Spec> response_;
};

}  // namespace ff::kernels
