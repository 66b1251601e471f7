// Decimation: out[m] = sum of taps[j] in[m factor - offset - j].
#pragma once

#include "kernels/stream/short_call.h"

namespace ff::kernels {

// Multiplies the input as it lies, by vectors that hold a tap for each phase. Each Group of lanes
// is then one output, still to be added up. A sum lies `advance` inputs after the one before.
// Slides: make each window from aligned loads.
template <int Group, int Offset, int Skew, bool Slides, int Vectors, class Count, class Advance>
FF_INLINE void decimate(Weights<Count> weights, Advance advance, const float* in,
                        Vec (&sums)[Vectors]) {
  accumulate_segments<kFixed<Advance> / Group>(
      sums, weights.count,
      [&](int first, int v, auto residue) FF_INLINE_LAMBDA {
        constexpr int kBack = Offset + Group - 1 + decltype(residue)::value * Group;
        return window<kBack, Skew, Slides>(in + Index{v} * advance - Index{first} * Group);
      },
      [&](int c) FF_INLINE_LAMBDA { return load(weights.values + c * kLanes); });
}

// The tap that decimate() expects in a lane of weight c.
constexpr int decimating_tap(int group, int c, int lane) {
  return c * group + group - 1 - lane % group;
}

// Pad zero taps come first, which moves the loads that much later.
template <class Spec, int Pad = 0>
struct DownAcrossLanes {
  static constexpr int kFactor = Spec::factor, kGroup = smaller(kFactor, kLanes);
  static constexpr int kDepth = groups(length(Spec::taps) + Pad, kGroup);
  static constexpr VectorTable<kDepth> kWeights{
      [](int c, int lane) { return tap_or_zero<Spec>(decimating_tap(kGroup, c, lane) - Pad); }};

  template <int Outputs, bool Slides>
  static FF_INLINE auto tile(const float* in) {
    const float* weights =
        kDepth + kGroup < kRegisters - 4 ? kWeights.values : opaque(kWeights.values);
    Vec sums[groups(Outputs * kGroup, kLanes)] = {};
    decimate<kGroup, Spec::offset - Pad, Spec::skew, Slides>(
        Weights<Constant<kDepth>>{weights, {}}, Constant<larger(kFactor, kLanes)>(), in, sums);
    return hold_sums<kGroup, Outputs>(sums);
  }

  static void run(const float* in, float* out, Index count) {
    for (Index at = 0; at < count; at += kLanes)
      store(out + at, tile<kLanes, kLanes == 16>(in + at * kFactor).in_order());
  }
};

// With a factor of 2 or 4 that form needs too many windows. This one separates the phases first,
// and shifts the partial sums, which run at the low rate.
template <class Spec>
struct DownByPhases {
  static constexpr int kFactor = Spec::factor, kDepth = length(Spec::taps) / kFactor;
  static constexpr int kTile =
      smaller(4, larger(1, (kRegisters - 4 - kDepth) / (kDepth + kFactor)));

  // Of two results of Halving<0, Phase % 2>, the lanes of one phase in order.
  template <int Phase>
  struct OfPhase {
    static constexpr int source(int lane) {
      return lane / 8 * 16 + lane % 4 * 4 + lane / 4 % 2 * 2 + Phase / 2;
    }
  };

  static FF_INLINE void separate(const float* in, Vec (&phases)[kFactor]) {
    Vec parts[kFactor];
    FF_UNROLL
    for (int p = 0; p < kFactor; ++p)
      parts[p] = pinned(load(in - Spec::offset - (kFactor - 1) + p * kLanes));
    repeat<kFactor>([&](auto phase) FF_INLINE_LAMBDA {
      constexpr int kPhase = decltype(phase)::value;
      if constexpr (kFactor == 2) {
        phases[kPhase] = shuffle<Alternate<kPhase>>(parts[0], parts[1]);
      } else {
        using Half = Halving<0, kPhase % 2>;
        phases[kPhase] = shuffle<OfPhase<kPhase>>(shuffle<Half>(parts[0], parts[1]),
                                                  shuffle<Half>(parts[2], parts[3]));
      }
    });
  }

  // `before` holds the partial sums of the vector before. Without `out`, this only sets them.
  template <int Vectors>
  static FF_INLINE void tile(const float* in, float* out, Vec (&before)[kDepth]) {
    const float* taps = opaque(Spec::taps);
    Vec phases[Vectors][kFactor], sums[Vectors][kDepth];
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) separate(in + i * kFactor * kLanes, phases[i]);
    repeat<kFactor * kDepth>([&](auto step) FF_INLINE_LAMBDA {
      constexpr int kPhase = decltype(step)::value / kDepth, kRow = decltype(step)::value % kDepth;
      const Vec tap = splat(taps[kRow * kFactor + kPhase]);
      FF_UNROLL
      for (int i = 0; i < Vectors; ++i) {
        const Vec value = phases[i][kFactor - 1 - kPhase];
        sums[i][kRow] = kPhase == 0 ? tap * value : multiply_add(tap, value, sums[i][kRow]);
      }
    });
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) {
      Vec halves[2];
      repeat<kDepth>([&](auto k) FF_INLINE_LAMBDA {
        const Vec delayed = slide<kLanes - decltype(k)::value>(before[k], sums[i][k]);
        halves[k % 2] = k < 2 ? delayed : halves[k % 2] + delayed;
        before[k] = sums[i][k];
      });
      if (out != nullptr) store(out + i * kLanes, kDepth > 1 ? halves[0] + halves[1] : halves[0]);
    }
  }

  static void run(const float* in, float* out, Index count) {
    if (out == nullptr) __builtin_unreachable();
    Vec before[kDepth] = {};
    tile<1>(in - kFactor * kLanes, nullptr, before);
    Index at = 0;
    for (; count - at > (kTile - 1) * kLanes; at += kTile * kLanes)
      tile<kTile>(in + at * kFactor, out + at, before);
    for (; at < count; at += kLanes) tile<1>(in + at * kFactor, out + at, before);
  }
};

template <class Spec>
struct Down : RowKernel {
  static constexpr int kDown = Spec::factor;

  static void run(const float* in, const float* /*addend*/, float* out, Index count) {
    if constexpr (kLanes == 16 && kDown <= 4 && length(Spec::taps) <= 12 * kDown) {
      DownByPhases<Spec>::run(in, out, count);
    } else {
      DownAcrossLanes<Spec>::run(in, out, count);
    }
  }

  static constexpr bool kHasShortCall = true;

  template <int Count, int Fresh, class Recent>
  static FF_INLINE auto run_short(const float* in, const float* /*addend*/, float* out,
                                  Recent recent) {
    // Eight lanes take two shuffles to slide, which costs more than a further vector of taps.
    constexpr int kPad = kLanes == 8 && kDown >= 8 ? (Spec::offset - Spec::skew - 1) & 7 : 0;
    using Across = DownAcrossLanes<Spec, kPad>;
    if constexpr (Fresh < kLanes) {
      return ShortCall<Polyphase<Spec, kDown, 1>, Count, Fresh>::run(in, nullptr, out, recent);
    } else if constexpr (Count < kLanes) {
      return Across::template tile<Count, true>(in).stored(out);
    } else {
      FF_UNROLL
      for (int at = 0; at < Count; at += kLanes)
        store(out + at, Across::template tile<kLanes, true>(in + at * kDown).in_order());
      return NothingHeld();
    }
  }
};

}  // namespace ff::kernels
