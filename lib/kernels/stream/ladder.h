// Short FIRs in series, each with twice the spacing of the one before, all held in registers.
#pragma once

#include "kernels/simd/accumulate.h"
#include "kernels/simd/lanes.h"

namespace ff::kernels {

// Level l is (1, rungs[l order], ..., rungs[l order + order - 1]), with taps spacing 2^l apart.
// Vectors come in the order of time if Direction is 1, and in reverse if it is -1.
template <class Spec, int Direction>
class Ladder {
 public:
  // Vectors to feed in before the output is right.
  static constexpr int kWarmUp =
      groups(Spec::order * Spec::spacing * ((1 << Spec::levels) - 1), kLanes);

  // Several vectors at a time, level by level, so that no step waits for the one before.
  template <int Count>
  FF_INLINE void step(Vec (&values)[Count]) {
    repeat<Spec::levels>([&](auto level) FF_INLINE_LAMBDA {
      constexpr int kLevel = decltype(level)::value, kLag = Spec::spacing << kLevel;
      constexpr int kKept = groups(Spec::order * kLag, kLanes);
      Vec line[kKept + Count];
      FF_UNROLL
      for (int i = 0; i < kKept; ++i) line[i] = past_[kLevel][i];
      FF_UNROLL
      for (int i = 0; i < Count; ++i) line[kKept + i] = values[i];
      FF_UNROLL
      for (int i = 0; i < kKept; ++i) past_[kLevel][i] = line[Count + i];
      repeat<Spec::order>([&](auto rung) FF_INLINE_LAMBDA {
        constexpr int kNumber = Spec::order - decltype(rung)::value, kBack = kNumber * kLag,
                      kPart = kBack % kLanes;
        constexpr float kRung = Spec::rungs[kLevel * Spec::order + kNumber - 1];
        FF_UNROLL
        for (int i = 0; i < Count; ++i) {
          const Vec newer = line[kKept + i - kBack / kLanes],
                    older = line[kKept + i - groups(kBack, kLanes)];
          const Vec delayed =
              Direction > 0 ? slide<kLanes - kPart>(older, newer) : slide<kPart>(newer, older);
          if constexpr (kRung != 0) values[i] = multiply_add(splat(kRung), delayed, values[i]);
        }
      });
    });
  }

  // input(i) is vector i; the first output is for vector 0.
  template <class Input>
  FF_INLINE void warm_up(const Input& input) {
    if constexpr (kWarmUp > 0) {
      Vec values[kWarmUp];
      FF_UNROLL
      for (int i = 0; i < kWarmUp; ++i) values[i] = input(i - kWarmUp);
      step(values);
    }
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
    ladder.warm_up([&](int i) FF_INLINE_LAMBDA { return load(in + i * kLanes); });
    Index at = 0;
    const auto tile = [&](auto vectors) FF_INLINE_LAMBDA {
      constexpr int kVectors = decltype(vectors)::value;
      Vec values[kVectors];
      FF_UNROLL
      for (int i = 0; i < kVectors; ++i) values[i] = pinned(load(in + at + i * kLanes));
      ladder.step(values);
      FF_UNROLL
      for (int i = 0; i < kVectors; ++i) {
        const Index to = at + i * kLanes;
        store(out + to, multiply_add(splat(Spec::gain), values[i], addend_at<Spec>(addend, to)));
      }
    };
    for (; count - at > 3 * kLanes; at += 4 * kLanes) tile(Constant<4>());
    for (; at < count; at += kLanes) tile(Constant<1>());
  }
};

}  // namespace ff::kernels
