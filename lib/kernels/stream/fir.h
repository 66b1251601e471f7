// Evenly spaced taps: out[n] = sum of taps[j] in[n - offset - j spacing].
#pragma once

#include "kernels/stream/fir_folded.h"
#include "kernels/stream/short_call.h"
#include "kernels/stream/tap_rows.h"

namespace ff::kernels {

// The Spec says where the samples lie. The taps are an argument.
template <class Spec, class Count>
struct FirForms {
  static constexpr int kSpacing = Spec::spacing, kTaps = kFixed<Count>;
  static constexpr int kStep = larger(1, kLanes / kSpacing);  // taps to a vector

  // The plain form, with a shifted window of the input for every tap.
  template <int Vectors, bool Slides>
  static FF_INLINE void tile(Weights<Count> weights, const float* in, const float* addend,
                             float* out, Index at) {
    const float* taps = opaque(weights.values);
    Vec sums[Vectors];
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) sums[i] = addend_at<Spec>(addend, at + i * kLanes);
    const auto weight = [&](int j) FF_INLINE_LAMBDA { return splat(taps[j]); };
    if constexpr (kSpacing > kLanes) {  // such taps share no loads
      for (int j = 0; j < weights.count; ++j) {
        const float* from = in + at - Index{j} * kSpacing - Spec::offset;
        FF_UNROLL
        for (int i = 0; i < Vectors; ++i)
          sums[i] = multiply_add(weight(j), load(from + i * kLanes), sums[i]);
      }
    } else {
      const auto fetch = [&](int first, int v, auto residue) FF_INLINE_LAMBDA {
        constexpr int kBack = Spec::offset + decltype(residue)::value * kSpacing;
        return window<kBack, Spec::skew, Slides>(in + at - Index{first} * kSpacing + v * kLanes);
      };
      constexpr bool kIsEmpty = Spec::addend < 0;
      accumulate_segments<kStep, kIsEmpty>(sums, weights.count, fetch, weight);
    }
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) store(out + at + i * kLanes, sums[i]);
  }

  // That form waits for its unaligned loads. This one takes only four windows of each input vector,
  // and makes the larger shifts on the sums.
  static constexpr int kWindows = 4;
  static constexpr int kRows =
      larger(1, (kTaps > 0 ? smaller(kStep, kTaps + 3) : kStep) / kWindows);
  // Eight lanes save only half the loads so, which the plain form matches once its taps share them.
  static constexpr bool kShiftsSums = kRows > 1 && (kTaps == 0 || kTaps > (kLanes == 16 ? 8 : 32) ||
                                                    (kLanes == 8 && kTaps < 12));

  template <int Vectors, int Taps, int FirstRow = 0>
  static FF_INLINE void add_taps(const float* in, const float* taps, Vec (&sums)[kRows][Vectors]) {
    repeat<smaller(kWindows, Taps)>([&](auto residue) FF_INLINE_LAMBDA {
      constexpr int kResidue = decltype(residue)::value, kUsed = groups(Taps - kResidue, kWindows);
      Vec values[Vectors];
      FF_UNROLL
      for (int i = 0; i < Vectors; ++i)
        values[i] = pinned(load(in + i * kLanes - kResidue * kSpacing));
      FF_UNROLL
      for (int row = FirstRow; row < FirstRow + kUsed; ++row) {
        const Vec tap = splat(taps[row * kWindows + kResidue]);
        FF_UNROLL
        for (int i = 0; i < Vectors; ++i) sums[row][i] = multiply_add(tap, values[i], sums[row][i]);
      }
    });
  }

  template <int Vectors>
  static FF_INLINE void row_sums(Weights<Count> weights, const float* in,
                                 Vec (&sums)[kRows][Vectors]) {
    const int whole = weights.count / kStep;
    const float* taps = opaque(weights.values);
    in -= Spec::offset;
    const auto add_step = [&](int q) FF_INLINE_LAMBDA {
      // g++ would keep the windows for the next turn, which sixteen registers cannot hold.
      const float* from = kRegisters == 16 ? opaque(in - q * kLanes) : in - q * kLanes;
      add_taps<Vectors, kStep>(from, taps + q * kStep, sums);
    };
    if constexpr (kTaps > 0) {
      _Pragma("GCC unroll 2") for (int q = 0; q < kTaps / kStep; ++q) add_step(q);
      add_taps<Vectors, kTaps % kStep>(in - whole * kLanes, taps + whole * kStep, sums);
    } else {
      _Pragma("GCC unroll 1") for (int q = 0; q < whole; ++q) add_step(q);
      in -= whole * kLanes, taps += whole * kStep;
      const int left = weights.count - whole * kStep;
      repeat<kRows>([&](auto row) FF_INLINE_LAMBDA {
        constexpr int kRow = decltype(row)::value;
        if (left / kWindows != kRow) return;
        add_taps<Vectors, kRow * kWindows>(in, taps, sums);
        _Pragma("GCC unroll 1") for (int j = 0; j < left % kWindows; ++j) {
          add_taps<Vectors, 1, kRow>(in - j * kSpacing, taps + j, sums);
        }
      });
    }
  }

  // `before` holds the sums of the vector before.
  template <int Vectors>
  static FF_INLINE void shifted_tile(Weights<Count> weights, const float* in, const float* addend,
                                     float* out, Index at, Vec (&before)[kRows][1]) {
    Vec sums[kRows][Vectors] = {};
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) sums[0][i] = addend_at<Spec>(addend, at + i * kLanes);
    row_sums(weights, in + at, sums);
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) {
      Vec total = sums[0][i];
      repeat<kRows - 1>([&](auto previous) FF_INLINE_LAMBDA {
        constexpr int kRow = decltype(previous)::value + 1;
        total += slide<kLanes - kRow * kWindows * kSpacing>(before[kRow][0], sums[kRow][i]);
        before[kRow][0] = sums[kRow][i];
      });
      store(out + at + i * kLanes, total);
    }
  }

  static FF_INLINE Index run_shifting_sums(Weights<Count> weights, const float* in,
                                           const float* addend, float* out, Index count) {
    Vec before[kRows][1] = {};
    row_sums(weights, in - kLanes, before);
    Index at = 0;
    for (; count - at > 3 * kLanes; at += 4 * kLanes)
      shifted_tile<4>(weights, in, addend, out, at, before);
    for (; kTaps == 0 && at < count; at += kLanes)
      shifted_tile<1>(weights, in, addend, out, at, before);
    return at;
  }

  static FF_INLINE void run(Weights<Count> weights, const float* in, const float* addend,
                            float* out, Index count) {
    Index at = 0;
    // Shifting sums begin with a vector that they do not store, which a short run cannot repay.
    // But a loop over taps waits for each sum in turn, and their rows are several sums.
    if constexpr (kShiftsSums) {
      if (kTaps > 0 ? count > 3 * kLanes : kLanes == 16 || count > 16 * kLanes || count <= kLanes)
        at = run_shifting_sums(weights, in, addend, out, count);
    }
    if constexpr (!kShiftsSums || kTaps == 0) {
      for (; count - at > 7 * kLanes; at += 8 * kLanes)
        tile<8, kLanes == 16 && kTaps != 0>(weights, in, addend, out, at);
    }
    if constexpr (kTaps == 0) {
      for (; count - at > 2 * kLanes; at += 3 * kLanes)
        tile<3, false>(weights, in, addend, out, at);
    }
    for (; at < count; at += kLanes) tile<1, false>(weights, in, addend, out, at);
  }
};

// A cursor for a short FIR, which needs only a few windows of its input.
template <class Spec>
class FirByRows {
  static constexpr int kTaps = length(Spec::taps);
  static constexpr int kWindows = kTaps <= 2 ? kTaps : kTaps <= 6 ? 2 : kTaps <= 9 ? 3 : 4;
  using Rows = TapRows<Spec, kWindows, 1, 20>;

 public:
  static constexpr int kTile = kTaps > 12 ? 2 : 4;  // leaves the weights room

  FF_INLINE explicit FirByRows(const float* in) {
    constexpr int kWarmUp = Rows::kWarmUp;
    in -= kWarmUp * kLanes;
    FF_UNROLL
    for (int k = 0; k < kKept; ++k) before_[k] = load(in - kStart + (k - kKept) * kLanes);
    if constexpr (kWarmUp > 0) {
      Vec windows[kWindows][kWarmUp];
      cut(in, windows);
      rows_.warm_up(windows);
    }
  }

  template <int Vectors>
  FF_INLINE void step(const float* in, const float* addend, float* out) {
    Vec windows[kWindows][Vectors];
    cut(in, windows);
    rows_.filter(windows, addend, out);
  }

 private:
  // The newest window lies kLate lanes before a whole vector, which is at kStart.
  static constexpr int kLate = (Spec::offset - Spec::skew) & (kLanes - 1);
  static constexpr int kStart = Spec::offset - kLate;
  static constexpr int kKept = larger(1, groups(kLate + kWindows - 1, kLanes));
  // Many taps leave time for unaligned loads. Otherwise the windows are cut from whole vectors.
  static constexpr bool kLoads = kIsZen || kTaps > 12;

  template <int Vectors>
  FF_INLINE void cut(const float* in, Vec (&windows)[kWindows][Vectors]) {
    if constexpr (kLoads) {
      FF_UNROLL
      for (int k = 0; k < kWindows * Vectors; ++k)
        windows[k / Vectors][k % Vectors] =
            pinned(load(in - Spec::offset + k % Vectors * kLanes - k / Vectors));
    } else {
      Vec line[kKept + Vectors];
      FF_UNROLL
      for (int k = 0; k < kKept + Vectors; ++k)
        line[k] = k < kKept ? before_[k] : pinned(load(in - kStart + (k - kKept) * kLanes));
      repeat<kWindows>([&](auto back) FF_INLINE_LAMBDA {
        constexpr int kAt = kKept * kLanes - kLate - decltype(back)::value;
        FF_UNROLL
        for (int i = 0; i < Vectors; ++i)
          windows[back][i] =
              slide<kAt % kLanes>(line[kAt / kLanes + i], line[groups(kAt, kLanes) + i]);
      });
      FF_UNROLL
      for (int k = 0; k < kKept; ++k) before_[k] = line[Vectors + k];
    }
  }

  Rows rows_;
  Vec before_[kKept];
};

template <class Spec>
struct Fir : RowKernel {
  static constexpr bool kAdds = Spec::addend >= 0;
  static constexpr int kTaps = length(Spec::taps);
  using Forms = FirForms<Spec, Constant<kTaps>>;
  using Cursor = FirByRows<Spec>;
  static constexpr bool kByRows = kLanes == 16 && Spec::spacing == 1 && kTaps <= 32;
  static constexpr bool kIsLight = kByRows && kTaps <= 12;

  static void run(const float* in, const float* addend, float* out, Index count) {
    if constexpr (kByRows) {
      run_cursor<Fir>(in, addend, out, count);
    } else if constexpr (FoldedFir<Spec>::kSuits && kTaps >= 16) {  // fewer would wait for loads
      Index at = 0;
      for (; count - at > 7 * kLanes; at += 8 * kLanes)
        FoldedFir<Spec>::template tile<8, false>(in, addend, out, at);
      for (; count - at > kLanes; at += 2 * kLanes)
        Forms::template tile<2, false>(fixed_taps<Spec>(), in, addend, out, at);
      if (at < count) Forms::template tile<1, false>(fixed_taps<Spec>(), in, addend, out, at);
    } else {
      Forms::run(fixed_taps<Spec>(), in, addend, out, count);
    }
  }

  static constexpr bool kHasShortCall = true;

  template <int Count, int Fresh, class Recent>
  static FF_INLINE auto run_short(const float* in, const float* addend, float* out, Recent recent) {
    if constexpr (Count < kLanes && Spec::spacing == 1 && kTaps <= 256) {
      return ShortCall<Polyphase<Spec, 1, 1>, Count, Fresh>::run(in, addend, out, recent);
    } else {
      if constexpr (FoldedFir<Spec>::kSuits && Count <= 16) {
        FoldedFir<Spec>::template tile<groups(Count, kLanes), true>(in, addend, out, 0);
      } else if constexpr (kLanes == 16 || (kLanes == 8 && Count <= 16)) {
        Forms::template tile<groups(Count, kLanes), true>(fixed_taps<Spec>(), in, addend, out, 0);
      } else {
        run(in, addend, out, Count);
      }
      return NothingHeld();
    }
  }
};

}  // namespace ff::kernels
