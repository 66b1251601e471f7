// A truncated IIR along a row: a sparse FIR, a look-ahead ladder, and a recursion whose lag is at
// least a vector.
#pragma once

#include "runtime/ladder.h"
#include "runtime/tiir_response.h"

namespace ff::runtime {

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
    FF_UNROLL
    for (int i = ladder.kWarmUp; i > 0; --i) ladder.step(numerator(in + start - i * kStep));
    Vec past[kHeld];  // oldest first, from `oldest` round
    for (int i = 0; i < kHeld; ++i) past[i] = load(state_ + i * kLanes);
    int oldest = 0;
    const auto advance = [&](Index at) FF_INLINE_LAMBDA {
      Vec value = ladder.step(numerator(in + at));
      if constexpr (Spec::feedback[1] != 0)
        value = multiply_add(splat(Spec::feedback[1]), past[oldest], value);
      value = multiply_add(splat(Spec::feedback[0]), past[(oldest + kHeld / 2) % kHeld], value);
      store(out + at, Spec::addend >= 0 ? value + addend_at<Spec>(addend, at) : value);
      return value;
    };
    Index at = start;
    _Pragma("GCC unroll 2") for (Index left = count / kLanes; left > 0; --left) {
      const Vec value = advance(at);
      at += kStep;
      if constexpr (kHeld <= 8) {
        FF_UNROLL
        for (int i = 1; i < kHeld; ++i) past[i - 1] = past[i];
        past[kHeld - 1] = value;
      } else {
        past[oldest] = value;
        oldest = (oldest + 1) % kHeld;
      }
    }
    for (int i = 0; i < kHeld; ++i) store(state_ + i * kLanes, past[(oldest + i) % kHeld]);
    if (const Index rest = count % kLanes; rest > 0) {
      store(state_ + kHeld * kLanes, advance(at));
      for (int i = 0; i < kHeld; ++i) store(state_ + i * kLanes, load(state_ + i * kLanes + rest));
    }
  }

 private:
  static constexpr int kDirection = Spec::causal ? 1 : -1, kStep = kDirection * kLanes;
  static constexpr int kHeld = 2 * (Spec::spacing << Spec::levels) / kLanes;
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
    until_seed_ = Spec::seed_interval;
  }

  alignas(64) float state_[(kHeld + 1) * kLanes] = {};
  Index until_seed_ = 0;
  TiirResponse<Spec> response_;
};

}  // namespace ff::runtime
