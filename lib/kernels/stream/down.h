// Decimation: out[m] = sum of taps[j] in[m factor - offset - j].
#pragma once

#include "kernels/stream/down_across.h"
#include "kernels/stream/short_call.h"
#include "kernels/stream/tap_rows.h"

namespace ff::kernels {

// With a factor of 2 or 4 the sums across lanes need too many windows. This form separates the
// phases first, and shifts the partial sums, which run at the low rate.
template <class Spec>
class DownByPhases {
 public:
  static constexpr int kFactor = Spec::factor, kTile = 8 / kFactor;
  // Zero taps in front, where a few are enough to align the loads.
  static constexpr int kToAligned = (Spec::offset + kFactor - 1 - Spec::skew) & (kLanes - 1);
  static constexpr int kPad = kToAligned < kFactor ? kToAligned : 0;

  FF_INLINE explicit DownByPhases(const float* in) {
    rows_.warm_up(begin<1>(in - kFactor * kLanes).of);
  }

  template <int Vectors>
  struct Windows {
    Vec of[kFactor][Vectors];
  };

  template <int Vectors>
  static FF_INLINE Windows<Vectors> begin(const float* in) {
    Windows<Vectors> windows;
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) {
      Vec phases[kFactor];
      separate(in + i * kFactor * kLanes, phases);
      FF_UNROLL
      for (int p = 0; p < kFactor; ++p) windows.of[kFactor - 1 - p][i] = phases[p];
    }
    return windows;
  }

  template <int Vectors>
  FF_INLINE void end(const Windows<Vectors>& windows, const float* addend, float* out) {
    rows_.filter(windows.of, addend, out);
  }

  template <int Vectors>
  FF_INLINE void step(const float* in, const float* addend, float* out) {
    end(begin<Vectors>(in), addend, out);
  }

 private:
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
      parts[p] = pinned(load(in - Spec::offset + kPad - (kFactor - 1) + p * kLanes));
    repeat<kFactor>([&](auto phase) FF_INLINE_LAMBDA {
      constexpr int kPhase = decltype(phase)::value;
      if constexpr (kFactor == 2 && kIsZen) {
        const Vec halves = pinned(shuffle<Halving<0, kPhase>>(parts[0], parts[1]));
        phases[kPhase] = shuffle<FromHalves>(halves, halves);
      } else if constexpr (kFactor == 2) {
        phases[kPhase] = shuffle<Alternate<kPhase>>(parts[0], parts[1]);
      } else {
        using Half = Halving<0, kPhase % 2>;
        phases[kPhase] = shuffle<OfPhase<kPhase>>(shuffle<Half>(parts[0], parts[1]),
                                                  shuffle<Half>(parts[2], parts[3]));
      }
    });
  }

  TapRows<Spec, kFactor, kFactor, 12, kPad> rows_;
};

template <class Spec>
struct Down : RowKernel {
  static constexpr int kDown = Spec::factor;
  static constexpr bool kByPhases =
      kLanes == 16 && kDown <= kMostPhases && length(Spec::taps) <= 12 * kDown;
  static constexpr bool kIsLight =
      kByPhases && length(Spec::taps) <= 12 && DownByPhases<Spec>::kToAligned < kDown;
  using Cursor =
      std::conditional_t<kByPhases, DownByPhases<Spec>,
                         std::conditional_t<kLanes == 16 && DownInRegisters<Spec>::kPivot >= 0,
                                            DownInRegisters<Spec>, DownAcrossLanes<Spec>>>;

  static void run(const float* in, const float* addend, float* out, Index count) {
    Index at = 0;
    if constexpr (constexpr int kTurn = Cursor::kTile * kLanes; kLanes == 8) {
      if (count > 2 * kTurn) {
        Turns<Down, kTurn, true> turns({in, addend, out});
        for (at = kTurn; count - at >= kTurn; at += kTurn) turns.take();
        turns.take_last();
      }
    }
    run_cursor<Down>(in + at * kDown, addend, out + at, count - at);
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
      return Across::template hold<Count>(in).stored(out);
    } else {
      FF_UNROLL
      for (int at = 0; at < Count; at += kLanes)
        store(out + at, Across::template hold<kLanes>(in + at * kDown).in_order());
      return NothingHeld();
    }
  }
};

}  // namespace ff::kernels
