// The FIRs of a 2D family, whose taps are set while the program runs.
//
// Every filter in such a family has a gain of 1. So a weighted sum equals one of its values, the
// anchor, plus the weighted differences from it. The family's kernels sum floats in that way, which
// leaves a flat area exactly as it is. Integer pixels get the same from rounding.
#pragma once

#include "runtime/channels.h"
#include "runtime/frame.h"
#include "runtime/lanes.h"

namespace ff::runtime {

template <class Pixel>
constexpr bool kIsAnchored = std::is_same_v<Pixel, float>;

// Keeps g++ from finishing one sum before it starts the next.
FF_INLINE Vec in_turn(Vec value) {
#if FF_X86_LANES > 0
  asm volatile("" : "+v"(value));
#endif
  return value;
}

template <int Width, bool Symmetric, bool Anchored>
struct CoreTaps {
  static constexpr int kMiddle = Width / 2;
  Vec taps[Width];

  FF_INLINE explicit CoreTaps(const float* from) {
    FF_UNROLL
    for (int j = 0; j < Width; ++j) taps[j] = splat(from[j]);
  }

  // sums[i] = sum of taps[j] fetch(i, j), with j a constant. Several sums hide the latency.
  template <int Count, class Fetch>
  FF_INLINE void sum(Vec (&sums)[Count], const Fetch& fetch) const {
    Vec anchors[Count];
    FF_UNROLL
    for (int i = 0; i < Count; ++i) {
      anchors[i] = fetch(i, Constant<kMiddle>());
      sums[i] = Anchored                      ? anchors[i]
                : Symmetric && Width % 2 == 0 ? Vec{}
                                              : taps[kMiddle] * anchors[i];
    }
    const auto value = [&](int i, auto j) FF_INLINE_LAMBDA {
      return Anchored ? fetch(i, j) - anchors[i] : fetch(i, j);
    };
    repeat<(Symmetric ? kMiddle : Width - 1)>([&](auto term) FF_INLINE_LAMBDA {
      constexpr int kTerm = decltype(term)::value, kTap = kTerm + (kTerm < kMiddle ? 0 : 1);
      FF_UNROLL
      for (int i = 0; i < Count; ++i) {
        Vec values = value(i, Constant<kTap>());
        if constexpr (Symmetric) values += value(i, Constant<Width - 1 - kTap>());
        sums[i] = in_turn(multiply_add(taps[kTap], values, sums[i]));
      }
    });
  }
};

// out[n] = sum of taps[j] in[n + (First + j) spacing], for exactly `count` values. `in` is aligned.
// With the channels as the spacing, it filters interleaved pixels as they lie. Spacing is
// `spacing`, or 0 where the code need not know it.
template <int Width, bool Symmetric, int First, int Spacing, class Pixel,
          bool Anchored = kIsAnchored<Pixel>>
__attribute__((noinline)) void fir_along_row(const float* in, const float* taps, Index spacing,
                                             Destination<Pixel> to, Index count) {
  Pixel* const out = to.row;
  const CoreTaps<Width, Symmetric, Anchored> core(taps);
  constexpr int kVectors = 4, kTile = kVectors * kLanes;
  Pixel rest[kTile];
  for (Index at = 0; at < count; at += kTile) {
    Vec sums[kVectors];
    // With AVX-512 every unaligned load spans two lines, so shifts make most of the windows.
    core.sum(sums, [&](int i, auto j) FF_INLINE_LAMBDA {
      constexpr int kTap = decltype(j)::value;
      constexpr bool kSlides = kLanes == 16 && (Width < 9 || kTap % 3 != 1);
      const float* from = in + at + (Spacing == 0 ? (First + kTap) * spacing : 0);
      return window<-(First + kTap) * Spacing, 0, kSlides>(from + i * kLanes);
    });
    FF_UNROLL
    for (int line = 0; line < kTile; line += 64 / sizeof(Pixel))
      __builtin_prefetch(to.upcoming + at + line, 0, 2);
    store_packed_pixels(at + kTile <= count ? out + at : rest, sums);
  }
  std::memcpy(out + count / kTile * kTile, rest, count % kTile * sizeof(Pixel));
}

template <int Width, bool Symmetric>
void fir_along_pixels(const float* in, const float* taps, int channels, int type, void* out,
                      const void* upcoming, Index count) {
  with_pixel(type, [&](auto pixel) {
    with_channels(channels, [&](auto spacing) {
      constexpr int kSpacing = kLanes == 16 ? decltype(spacing)::value : 0;
      using Pixel = decltype(pixel);
      fir_along_row<Width, Symmetric, -(Width / 2), kSpacing, Pixel>(
          in, taps, channels,
          {static_cast<Pixel*>(out), false, static_cast<const Pixel*>(upcoming)}, count);
    });
  });
}

// Rows that are computed together, so that they share their loads and conversions.
constexpr int fir_batch(int width) { return width < 7 ? 4 : 8; }

// Row r of `out` is the sum of taps[j] in[r + j]. `count` is at least a vector.
template <int Width, bool Symmetric, class Pixel>
__attribute__((noinline)) void fir_down_rows(const void* const* in, const float* taps, float* out,
                                             Index pitch, Index count) {
  constexpr int kRows = fir_batch(Width), kInputs = kRows + Width - 1, kTogether = 4;
  const Pixel* rows[kInputs];
  std::memcpy(rows, in, sizeof rows);
  const CoreTaps<Width, Symmetric, kIsAnchored<Pixel>> core(taps);
  for (Index next = 0; next < count; next += kLanes) {
    const Index at = next + kLanes <= count ? next : count - kLanes;
    Vec values[kInputs];
    float* to = out + at;
    FF_UNROLL
    for (int i = 0; i < Width - 1; ++i) values[i] = load_pixels(rows[i] + at);
    FF_UNROLL
    for (int r = 0; r < kRows; r += kTogether) {
      FF_UNROLL
      for (int i = r + Width - 1; i < r + Width - 1 + kTogether; ++i)
        values[i] = load_pixels(rows[i] + at);
      Vec sums[kTogether];
      core.sum(sums, [&](int i, int j) FF_INLINE_LAMBDA { return values[r + i + j]; });
      FF_UNROLL
      for (const Vec& sum : sums) {
        store(to, sum);
        to = opaque(to + pitch);
      }
    }
  }
}

template <int Width, bool Symmetric>
void fir_down_pixels(const void* const* in, int type, const float* taps, float* out, Index pitch,
                     Index count) {
  with_pixel(type, [&](auto pixel) {
    fir_down_rows<Width, Symmetric, decltype(pixel)>(in, taps, out, pitch, count);
  });
}

}  // namespace ff::runtime
