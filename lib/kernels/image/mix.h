// Weighted sums of rows, with any number of them: most of what a planned filter does.
#pragma once

#include "kernels/image/frame.h"
#include "kernels/image/write_rows.h"

namespace ff::kernels::image {

// out[r] = sum of weights[r][j] in[j], on top of what it holds if it `adds`.
struct Mix {
  static constexpr int kMostRows = 4;
  // Whether a mix of several rows has loads to spare for fetching.
  static constexpr bool kFetches = kLanes == 16;

  const void* const* in;
  int inputs;
  const float* weights[kMostRows];
  float* out[kMostRows] = {};
  bool adds[kMostRows] = {};
  // For one row of floats: is taken from each input, and added once if the sum `opens` here.
  const float* anchor = nullptr;
  bool opens = true;
  Index ahead = 0;  // bytes from each input to a row that is fetched meanwhile
};

// A count that spares a sum its slow end, for rows of a RowRing.
inline Index padded(Index count) {
  const Index step = count % (8 * kLanes) > kLanes ? 8 * kLanes : kLanes;
  return (count + step - 1) / step * step;
}

// Adds the mix to a tile of sums. read(row, i) loads the tile's vector i.
template <class Pixel, bool Anchored, int Rows, int Vectors, class Read>
FF_INLINE void add_mix(const Mix& mix, Vec (&sums)[Rows][Vectors], const Read& read) {
  [[maybe_unused]] Vec anchors[Vectors];
  if constexpr (Anchored) {
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) {
      anchors[i] = read(mix.anchor, i);
      if (mix.opens) sums[0][i] += anchors[i];
    }
  }
  Index j = 0;
  do {
    Vec values[Vectors];
    FF_UNROLL
    for (int i = 0; i < Vectors; ++i) {
      values[i] = read(static_cast<const Pixel*>(mix.in[j]), i);
      if constexpr (Anchored) values[i] -= anchors[i];
      if constexpr (Rows > 1) values[i] = pinned(values[i]);
    }
    FF_UNROLL
    for (int r = 0; r < Rows; ++r) {
      const Vec weight = splat(mix.weights[r][j]);
      FF_UNROLL
      for (int i = 0; i < Vectors; ++i) sums[r][i] = multiply_add(weight, values[i], sums[r][i]);
    }
  } while (++j < mix.inputs);
}

// Exactly `count` values, from value `from` of the inputs to value `to` of the outputs.
template <int Rows, class Pixel, bool Anchored = false>
__attribute__((noinline)) void mix_rows(const Mix& given, Index from, Index to, Index count) {
  constexpr int kVectors = Anchored           ? 4
                           : Rows == 1        ? 8
                           : Rows == 2        ? kRegisters / 4
                           : kRegisters == 32 ? 4
                                              : 3;
  const Mix mix = given;
  const auto tile = [&](auto vectors, Index at, Index some) FF_INLINE_LAMBDA {
    constexpr int kCount = decltype(vectors)::value;
    Vec sums[Rows][kCount] = {};
    add_mix<Pixel, Anchored>(mix, sums, [&](const auto* row, int i) FF_INLINE_LAMBDA {
      const auto* place = row + from + at + i * kLanes;
      if (Mix::kFetches && Rows > 1 && i * kLanes * sizeof(Pixel) % kCacheLine == 0)
        __builtin_prefetch(reinterpret_cast<const char*>(place) + mix.ahead);
      return load_up_to(place, some);
    });
    FF_UNROLL
    for (int r = 0; r < Rows; ++r) {
      // Last, so that a long sum is rounded once for each call rather than for each input.
      if (mix.adds[r]) {
        FF_UNROLL
        for (int i = 0; i < kCount; ++i) sums[r][i] += load(mix.out[r] + to + at + i * kLanes);
      }
      FF_UNROLL
      for (int i = 0; i < kCount; ++i)
        store_up_to(mix.out[r] + to + at + i * kLanes, sums[r][i], some);
    }
  };
  Index at = 0;
  for (; at + kVectors * kLanes <= count; at += kVectors * kLanes)
    tile(Constant<kVectors>(), at, kLanes);
  for (; at < count; at += kLanes) tile(Constant<1>(), at, count - at);
}

// One row of a RowRing from others.
inline void mix_row(const Mix& mix, Index count) {
  (mix.anchor != nullptr ? mix_rows<1, float, true> : mix_rows<1, float>)(mix, 0, 0, padded(count));
}

// Up to four rows from the rows of an image.
inline void mix_pixels(const Mix& mix, int rows, int type, Index from, Index to, Index count) {
  if (mix.anchor != nullptr) return mix_rows<1, float, true>(mix, from, to, count);
  with_pixel(type, [&](auto pixel) {
    using Pixel = decltype(pixel);
    (rows == 1   ? mix_rows<1, Pixel>
     : rows == 2 ? mix_rows<2, Pixel>
     : rows == 3 ? mix_rows<3, Pixel>
                 : mix_rows<4, Pixel>)(mix, from, to, count);
  });
}

// Exactly `count` values of an image's row, from value `from` on of rows of a RowRing.
template <class Pixel, bool Anchored = false>
__attribute__((noinline)) void write_mix(const Mix& given, Index from, Destination<Pixel> to,
                                         Index count) {
  constexpr int kVectors = Anchored ? 4 : 8, kTile = kVectors * kLanes, kLine = 64 / sizeof(Pixel);
  const Mix mix = given;
  const auto sum = [&](auto& sums, Index at) FF_INLINE_LAMBDA {
    add_mix<float, Anchored>(mix, sums, [&](const float* row, int i) FF_INLINE_LAMBDA {
      return load(row + from + at + i * kLanes);
    });
  };
  const bool uncached = std::is_same_v<Pixel, float> && to.uncached && count > kTile;
  const Index first = uncached ? floats_to_line(to.row) : 0;
  const Index end = first + (count - first) / kTile * kTile;
  for (Index at = first; at < end; at += kTile) {
    FF_UNROLL
    for (int line = 0; line < kTile; line += kLine) {
      __builtin_prefetch(to.upcoming + at + line, 0, 2);
      if (!uncached) __builtin_prefetch(to.row + at + line + 8 * kLine, 1);
    }
    Vec sums[1][kVectors] = {};
    sum(sums, at);
    if constexpr (std::is_same_v<Pixel, float>) {
      if (uncached) {
        FF_UNROLL
        for (int i = 0; i < kVectors; ++i) store_uncached(to.row + at + i * kLanes, sums[0][i]);
        continue;
      }
    }
    FF_UNROLL
    for (int i = 0; i < kVectors; i += 4)
      store_packed_pixels(to.row + at + i * kLanes,
                          {sums[0][i], sums[0][i + 1], sums[0][i + 2], sums[0][i + 3]});
  }
  _Pragma("GCC unroll 1") for (int side = 0; side < 2; ++side) {
    for (Index at = side == 0 ? 0 : end, limit = side == 0 ? first : count; at < limit;
         at += kLanes) {
      Vec sums[1][1] = {};
      sum(sums, at);
      if constexpr (std::is_same_v<Pixel, float>) {
        if (uncached && side == 1 && at < count - (count - first) % kLine) {
          store_uncached(to.row + at, sums[0][0]);
          continue;
        }
      }
      store_up_to(to.row + at, sums[0][0], limit - at);
    }
  }
}

}  // namespace ff::kernels::image
