// Interpolation: out[n] = sum of taps[n - m factor] in[m - offset], from a multiple of the factor
// on.
#pragma once

#include "kernels/stream/short_call.h"

namespace ff::kernels {

// A load repeats a few Inputs across the vector, and each lane has its own tap. One shuffle then
// puts the lanes in order, and none is needed for one input. Such inputs make a granule of outputs.
template <int Inputs, bool Adds>
struct UpAcrossLanes {
  struct InOrder {
    static constexpr int source(int lane) {
      return lane % (kLanes / Inputs) * Inputs + lane / (kLanes / Inputs);
    }
  };

  // Where a vector begins in its granule. The last one moves back to end with it, if it can.
  static constexpr int start(int granule, int part) {
    return smaller(part * kLanes, larger(granule - kLanes, 0));
  }

  // The tap that tile() expects in a lane of weight c. There are `depth` weights for each vector.
  static constexpr int tap(int factor, int depth, int c, int lane) {
    const int phase = start(factor * Inputs, c / depth) + lane / Inputs;
    return phase < factor ? c % depth * factor + phase : -1;
  }

  template <int Granules, class Count, class Granule>
  static FF_INLINE void tile(Weights<Count> weights, Granule granule, const float* in,
                             [[maybe_unused]] const float* addend, float* out, Index at) {
    const auto vector = [&](int part) FF_INLINE_LAMBDA {
      Vec sums[Granules] = {};
      const float* table = weights.values + part * weights.count * kLanes;
      accumulate_segments<Inputs>(
          sums, weights.count,
          [&](int first, int v, int residue)
              FF_INLINE_LAMBDA { return broadcast<Inputs>(in + v * Inputs - residue - first); },
          [&](int c) FF_INLINE_LAMBDA { return load(table + c * kLanes); });
      FF_UNROLL
      for (int i = 0; i < Granules; ++i) {
        const Index to = at + Index{i} * granule + start(granule, part);
        Vec value = sums[i];
        if constexpr (Inputs > 1) value = shuffle<InOrder>(value, value);
        if constexpr (Adds) value += load(addend + to);
        store(out + to, value);
      }
    };
    if constexpr (kFixed<Granule> != 0) {
      _Pragma("GCC unroll 4") for (int part = 0; part < kFixed<Granule> / kLanes; ++part) {
        vector(part);
      }
    } else {
      _Pragma("GCC unroll 1") for (int part = 0; part * kLanes < granule; ++part) vector(part);
    }
  }
};

template <class Spec>
struct Up : RowKernel {
  static constexpr int kUp = Spec::factor, kGranule = larger(kUp, kLanes);
  static constexpr int kDepth = groups(length(Spec::taps), kUp);
  static constexpr int kInputs = kGranule / kUp, kVectors = kGranule / kLanes;  // of a granule
  using Across = UpAcrossLanes<kInputs, Spec::addend >= 0>;

  static constexpr VectorTable<kDepth * kVectors> kWeights{
      [](int c, int lane) { return tap_or_zero<Spec>(Across::tap(kUp, kDepth, c, lane)); }};

  template <int Granules>
  static FF_INLINE void tile(const float* in, const float* addend, float* out, Index at) {
    const float* table =
        kDepth * kVectors + Granules < kRegisters - 4 ? kWeights.values : opaque(kWeights.values);
    Across::template tile<Granules>(Weights<Constant<kDepth>>{table, {}}, Constant<kGranule>(),
                                    in + (at >> __builtin_ctz(kUp)) - Spec::offset, addend, out,
                                    at);
  }

  // Repeating 4 or 8 floats takes a shuffle too. So with a small factor, each phase is computed in
  // a vector of its own, and they are interleaved at the end.
  static constexpr bool kByPhases = kLanes == 16 && kUp <= 4 && kDepth <= 24;

  template <int Vectors, bool AllSlide = false>
  static FF_INLINE void tile_by_phases(const float* in, const float* addend, float* out, Index at) {
    const float* taps = kDepth * kUp <= kRegisters / 2 ? Spec::taps : opaque(Spec::taps);
    const float* from = in + (at >> __builtin_ctz(kUp));
    Vec phases[Vectors][kUp];
    repeat<kDepth>([&](auto row) FF_INLINE_LAMBDA {
      constexpr int kRow = decltype(row)::value;
      Vec values[Vectors];
      FF_UNROLL
      for (int i = 0; i < Vectors; ++i) {
        values[i] = pinned(window < Spec::offset + kRow, Spec::skew,
                           AllSlide || (kUp == 2 && kRow % 2 == 1) > (from + i * kLanes));
      }
      FF_UNROLL
      for (int p = 0; p < kUp; ++p) {
        const Vec tap = splat(taps[kRow * kUp + p]);
        FF_UNROLL
        for (int i = 0; i < Vectors; ++i)
          phases[i][p] = kRow == 0 ? tap * values[i] : multiply_add(tap, values[i], phases[i][p]);
      }
    });
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) {
      interleave(phases[i]);
      FF_UNROLL
      for (int p = 0; p < kUp; ++p) {
        const Index to = at + (i * kUp + p) * kLanes;
        store(out + to,
              Spec::addend >= 0 ? phases[i][p] + addend_at<Spec>(addend, to) : phases[i][p]);
      }
    }
  }

  static constexpr bool kHasShortCall = true;

  template <int Count, int Fresh, class Recent>
  static FF_INLINE auto run_short(const float* in, const float* addend, float* out, Recent recent) {
    if constexpr (kByPhases && Fresh >= kLanes) {
      tile_by_phases<Fresh / kLanes, true>(in, addend, out, 0);
      return NothingHeld();
    } else if constexpr (kDepth <= 32 && (kLanes == 16 || Fresh <= 8)) {
      return ShortCall<Polyphase<Spec, 1, kUp>, Count, Fresh>::run(in, addend, out, recent);
    } else {
      run(in, addend, out, Count);
      return NothingHeld();
    }
  }

  static void run(const float* in, const float* addend, float* out, Index count) {
    constexpr int kTile = kVectors > 1 ? 4 : 8;
    Index at = 0;
    if constexpr (kByPhases) {
      constexpr int kSpan = 8 * kLanes;
      for (; at + kSpan <= count; at += kSpan) tile_by_phases<8 / kUp>(in, addend, out, at);
    }
    for (; count - at > (kTile - 1) * kGranule; at += kTile * kGranule)
      tile<kTile>(in, addend, out, at);
    for (; at < count; at += kGranule) tile<1>(in, addend, out, at);
  }
};

}  // namespace ff::kernels
