// The FIRs of a 2D family, whose taps are set while the program runs.
//
// Every filter in such a family has a gain of 1. So a weighted sum equals one of its values, the
// anchor, plus the weighted differences from it. The family's kernels sum floats in that way, which
// leaves a flat area exactly as it is. Integer pixels get the same from rounding.
#pragma once

#include "kernels/image/channels.h"
#include "kernels/image/frame.h"
#include "kernels/simd/lanes.h"

namespace ff::kernels {

template <class Pixel>
constexpr bool kIsAnchored = std::is_same_v<Pixel, float>;

// Keeps g++ from finishing one sum before it starts the next.
FF_INLINE Vec in_turn(Vec value) {
#if FF_X86_LANES > 0
  asm volatile("" : "+v"(value));
#endif
  return value;
}

// The fewest values of an image's row that read_columns takes. Of floats, a vector will do.
constexpr int kShortestRow = 64;

// Calls body(at, read) for each vector of some rows, where read(i) loads it from row i.
// Many rows that lie a power of two apart push each other out of the cache before a line of
// integers is used up. So these are copied, a line of each at a time.
template <int Inputs, class Pixel, class Body>
FF_INLINE void read_columns(const void* const* in, Index count, const Body& body) {
  constexpr int kCacheWays = 12;
  constexpr bool kCopies = Inputs > kCacheWays && !std::is_same_v<Pixel, float>;
  constexpr int kStep = kCopies ? 64 / sizeof(Pixel) : kLanes;
  const Pixel* rows[Inputs];
  std::memcpy(rows, in, sizeof rows);
  for (Index next = 0; next < count; next += kStep) {
    const Index first = next + kStep <= count ? next : count - kStep;
    if constexpr (kCopies) {
      alignas(64) Pixel lines[Inputs][kStep];
      const Pixel* const* from = opaque(rows);
      FF_UNROLL
      for (int i = 0; i < Inputs; ++i) std::memcpy(lines[i], from[i] + first, sizeof lines[i]);
      _Pragma("GCC unroll 1") for (int at = 0; at < kStep; at += kLanes) {
        body(first + at, [&](int i) FF_INLINE_LAMBDA { return load_pixels(lines[i] + at); });
      }
    } else {
      body(first, [&](int i) FF_INLINE_LAMBDA { return load_pixels(rows[i] + first); });
    }
  }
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
      constexpr bool kSlides = kLanes == 16 && (Width < 9 || kTap % 5 != 1);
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

// Row r of `out` is the sum of taps[j] in[r + j].
template <int Width, bool Symmetric, class Pixel>
__attribute__((noinline)) void fir_down_rows(const void* const* in, const float* taps, float* out,
                                             Index pitch, Index count) {
  constexpr int kRows = fir_batch(Width), kInputs = kRows + Width - 1, kTogether = 4;
  const CoreTaps<Width, Symmetric, kIsAnchored<Pixel>> core(taps);
  read_columns<kInputs, Pixel>(in, count, [&](Index at, const auto& read) FF_INLINE_LAMBDA {
    Vec values[kInputs];
    float* to = out + at;
    FF_UNROLL
    for (int i = 0; i < Width - 1; ++i) values[i] = read(i);
    FF_UNROLL
    for (int r = 0; r < kRows; r += kTogether) {
      FF_UNROLL
      for (int i = r + Width - 1; i < r + Width - 1 + kTogether; ++i) values[i] = read(i);
      Vec sums[kTogether];
      core.sum(sums, [&](int i, int j) FF_INLINE_LAMBDA { return values[r + i + j]; });
      FF_UNROLL
      for (const Vec& sum : sums) {
        store(to, sum);
        to = opaque(to + pitch);
      }
    }
  });
}

template <int Width, bool Symmetric>
void fir_down_pixels(const void* const* in, int type, const float* taps, float* out, Index pitch,
                     Index count) {
  with_pixel(type, [&](auto pixel) {
    fir_down_rows<Width, Symmetric, decltype(pixel)>(in, taps, out, pitch, count);
  });
}

}  // namespace ff::kernels
