// Short FIRs in series, each with twice the spacing of the one before, all held in registers.
#pragma once

#include "runtime/accumulate.h"
#include "runtime/lanes.h"

namespace ff::runtime {

// Level l is (1, rungs[l order], ..., rungs[l order + order - 1]), with taps spacing 2^l apart.
// Vectors come in the order of time if Direction is 1, and in reverse if it is -1.
template <class Spec, int Direction>
class Ladder {
 public:
  // Vectors to feed in before the output is right.
  static constexpr int kWarmUp =
      groups(Spec::order * Spec::spacing * ((1 << Spec::levels) - 1), kLanes);

  FF_INLINE Vec step(Vec value) {
    repeat<Spec::levels>([&](auto level) FF_INLINE_LAMBDA {
      constexpr int kLevel = decltype(level)::value, kLag = Spec::spacing << kLevel;
      Vec* past = past_[kLevel];
      FF_UNROLL
      for (int i = groups(Spec::order * kLag, kLanes); i > 0; --i) past[i] = past[i - 1];
      past[0] = value;
      repeat<Spec::order>([&](auto rung) FF_INLINE_LAMBDA {
        constexpr int kBack = (decltype(rung)::value + 1) * kLag, kPart = kBack % kLanes;
        const Vec newer = past[kBack / kLanes], older = past[groups(kBack, kLanes)];
        const Vec delayed =
            Direction > 0 ? slide<kLanes - kPart>(older, newer) : slide<kPart>(newer, older);
        constexpr float kRung = Spec::rungs[kLevel * Spec::order + decltype(rung)::value];
        if constexpr (kRung != 0) value = multiply_add(splat(kRung), delayed, value);
      });
    });
    return value;
  }

 private:
  static constexpr int kLongest = Spec::order * Spec::spacing * (1 << Spec::levels) / 2;
  Vec past_[larger(1, Spec::levels)][groups(kLongest, kLanes) + 1] = {};
};

// The finest levels of a factored tower, times a gain.
template <class Spec>
struct Tower : RowKernel {
  static void run(const float* in, const float* addend, float* out, Index count) {
    Ladder<Spec, 1> ladder;
    in -= Spec::offset;
    FF_UNROLL
    for (int i = ladder.kWarmUp; i > 0; --i) ladder.step(load(in - i * kLanes));
    _Pragma("GCC unroll 2") for (Index at = 0; at < count; at += kLanes) {
      const Vec value = ladder.step(load(in + at));
      store(out + at, multiply_add(splat(Spec::gain), value, addend_at<Spec>(addend, at)));
    }
  }
};

}  // namespace ff::runtime
