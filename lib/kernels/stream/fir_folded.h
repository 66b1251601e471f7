// A FIR with symmetric taps, which adds the two inputs of each pair before it multiplies them. Most
// cores have adders that would otherwise be idle.
#pragma once

#include "kernels/simd/accumulate.h"
#include "kernels/simd/lanes.h"

namespace ff::kernels {

template <class Spec>
class FoldedFir {
  static constexpr int kTaps = length(Spec::taps);

 public:
  // With more taps its code would be too long.
  static constexpr bool kSuits =
      kLanes == 8 && Spec::spacing == 1 && kTaps >= 8 && kTaps <= 96 && is_symmetric<Spec>();

  // Slides: make each window from aligned loads.
  template <int Vectors, bool Slides>
  static FF_INLINE void tile(const float* in, const float* addend, float* out, Index at) {
    // With few outputs, several sums for each keep the multipliers busy.
    constexpr int kWays = Vectors <= 2 ? 4 / Vectors : 1;
    Vec sums[kWays][Vectors];
    int turn = 0;
    repeat<kLanes>([&](auto residue) FF_INLINE_LAMBDA {
      constexpr int kPairs = pairs_of(residue);
      repeat<groups(kPairs, kShared)>([&](auto group) FF_INLINE_LAMBDA {
        add_pairs<residue + group * kShared * kLanes, smaller(kShared, kPairs - group * kShared),
                  Slides>(in + at, sums[turn % kWays], turn < kWays);
        ++turn;
      });
    });
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) {
      FF_UNROLL
      for (int way = 1; way < kWays; ++way) sums[0][i] += sums[way][i];
      store_sum<Spec>(addend, out, at + i * kLanes, sums[0][i]);
    }
  }

 private:
  static constexpr int kShared = 3;  // what sixteen registers hold

  // A pair belongs to the tap that lies earlier in its vector, and else to the earlier tap.
  static constexpr int pairs_of(int residue) {
    const int other = (kTaps - 1 - residue) % kLanes, taps = groups(kTaps - residue, kLanes);
    return residue < other ? taps : residue == other ? groups(taps, 2) : 0;
  }

  // Count pairs whose taps lie a vector apart, and so share their windows of the input.
  template <int First, int Count, bool Slides, int Vectors>
  static FF_INLINE void add_pairs(const float* in, Vec (&sums)[Vectors], bool begins) {
    if constexpr (!Slides) in = opaque(in);
    const float* taps = opaque(Spec::taps);
    Vec weights[Count], own[Vectors + Count - 1], mirrored[Vectors + Count - 1];
    FF_UNROLL
    for (int q = 0; q < Count; ++q) weights[q] = broadcast<1>(taps + First + q * kLanes);
    FF_UNROLL
    for (int v = 0; v < Vectors + Count - 1; ++v) {
      const int i = v - Count + 1;
      own[v] = in_turn(window<Spec::offset + First, Spec::skew, Slides>(in + i * kLanes));
      mirrored[v] =
          in_turn(window<Spec::offset + kTaps - 1 - First, Spec::skew, Slides>(in + v * kLanes));
      FF_UNROLL
      for (int q = 0; q < Count; ++q) {
        if (i < 0) continue;
        const bool is_middle = 2 * (First + q * kLanes) == kTaps - 1;
        const Vec pair = is_middle ? own[v - q] : own[v - q] + mirrored[i + q];
        sums[i] =
            in_turn(begins && q == 0 ? weights[q] * pair : multiply_add(weights[q], pair, sums[i]));
      }
    }
  }
};

}  // namespace ff::kernels
