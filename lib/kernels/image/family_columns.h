// A 2D family's weighted sums of rows. Sums of floats are anchored, as in family_fir.h.
#pragma once

#include "kernels/image/family_fir.h"
#include "kernels/image/write_rows.h"

namespace ff::kernels {

// Calls body(at, vectors, read) for tiles of a row, where read(row, i) loads the tile's vector i
// and never reads past the row's end.
template <int Tile, class Body>
FF_INLINE void read_tiles(Index count, const Body& body) {
  Index first = 0;
  for (; first + Tile * kLanes <= count; first += Tile * kLanes) {
    body(first, Constant<Tile>(), [first](const auto* row, int i) FF_INLINE_LAMBDA {
      return load_pixels(row + first + i * kLanes);
    });
  }
  read_vectors(count - first, [&](Index at, const auto& read) FF_INLINE_LAMBDA {
    body(first + at, Constant<1>(),
         [&](const auto* row, int /*i*/) FF_INLINE_LAMBDA { return read(row + first); });
  });
}

// Row r of `out` is the sum of taps[j] in[r Step + j]. Each input is loaded once, for all the rows
// that it is part of.
template <int Width, int Step, int Rows, class Pixel, bool Anchored = kIsAnchored<Pixel>>
__attribute__((noinline)) void mix_rows(const void* const* in, const float* taps, float* out,
                                        Index pitch, Index count) {
  constexpr int kInputs = (Rows - 1) * Step + Width;
  const CoreTaps<Width, false, false> core(taps);
  read_columns<kInputs, Pixel>(in, count, [&](Index at, const auto& read) FF_INLINE_LAMBDA {
    Vec anchors[Rows] = {}, sums[Rows];
    FF_UNROLL
    for (int r = 0; r < Rows; ++r) {
      if constexpr (Anchored) anchors[r] = read(r * Step + Width / 2);
      sums[r] = anchors[r];
    }
    FF_UNROLL
    for (int i = 0; i < kInputs; ++i) {
      const Vec value = read(i);
      FF_UNROLL
      for (int r = 0; r < Rows; ++r) {
        const int j = i - r * Step;
        if (j < 0 || j >= Width || (Anchored && j == Width / 2)) continue;
        sums[r] = in_turn(multiply_add(core.taps[j], value - anchors[r], sums[r]));
      }
    }
    FF_UNROLL
    for (int r = 0; r < Rows; ++r) store(out + r * pitch + at, sums[r]);
  });
}

// out = sum of taps[j] row(j), in whole vectors. One loop serves every core that is too rarely run
// to be worth code of its own.
template <class Row>
FF_INLINE void any_core(const Row& row, const float* taps, int width, float* out, Index count) {
  read_tiles<4>(count, [&](Index at, auto vectors, const auto& /*read*/) FF_INLINE_LAMBDA {
    constexpr int kVectors = decltype(vectors)::value;
    Vec anchors[kVectors], sums[kVectors];
    FF_UNROLL
    for (int i = 0; i < kVectors; ++i)
      sums[i] = anchors[i] = load(row(width / 2) + at + i * kLanes);
    _Pragma("GCC unroll 1") for (int j = 0; j < width; ++j) {
      FF_UNROLL
      for (int i = 0; i < kVectors; ++i)
        sums[i] =
            multiply_add(splat(taps[j]), load(row(j) + at + i * kLanes) - anchors[i], sums[i]);
    }
    FF_UNROLL
    for (int i = 0; i < kVectors; ++i) store(out + at + i * kLanes, sums[i]);
  });
}

__attribute__((noinline)) inline void any_row_core(const float* in, const float* taps, int width,
                                                   float* out, Index count) {
  any_core([in](int j) FF_INLINE_LAMBDA { return in + j; }, taps, width, out, count);
}

__attribute__((noinline)) inline void any_column_core(const void* const* in, const float* taps,
                                                      int width, float* out, Index count) {
  any_core([in](int j) FF_INLINE_LAMBDA { return static_cast<const float*>(in[j]); }, taps, width,
           out, count);
}

// Up to this factor low-rate rows are made in batches. Above it, they are too few to matter.
constexpr int kBatchedFactor = 4;
constexpr int low_batch(int factor) { return factor > 1 && factor <= kBatchedFactor ? 4 : 1; }

template <int Width, int Factor>
void decimate_pixels(const void* const* in, int type, const float* taps, float* out, Index pitch,
                     Index count) {
  with_pixel(type, [&](auto pixel) {
    mix_rows<Width, Factor, low_batch(Factor), decltype(pixel)>(in, taps, out, pitch, count);
  });
}

// A low-rate row that a group of input rows is added to.
struct RowTarget {
  float* sums;
  const float* weights;  // one for each row of the group
  const void* anchor;
  bool opens;  // the sums start here,
  float gain;  // and their weights will add up to this
};

constexpr int kRowGroup = 8;

// Reads and converts each input once, however many rows it is part of. It works on the values
// `first` to `end`, rounded up to whole vectors.
template <class Pixel>
__attribute__((noinline)) void spread_rows(const void* const* in, const RowTarget* targets,
                                           int target_count, Index first, Index end) {
  constexpr int kLine = 64 / sizeof(Pixel);
  const Pixel* rows[kRowGroup];
  for (int g = 0; g < kRowGroup; ++g) rows[g] = static_cast<const Pixel*>(in[g]) + first;
  read_tiles<2>(end - first, [&](Index at, auto vectors, const auto& read) FF_INLINE_LAMBDA {
    constexpr int kVectors = decltype(vectors)::value;
    Vec values[kRowGroup][kVectors];
    FF_UNROLL
    for (int g = 0; g < kRowGroup; ++g) {
      FF_UNROLL
      for (int line = 0; line < kVectors * kLanes; line += kLine)
        __builtin_prefetch(rows[g] + at + line + 6 * kLine);
      FF_UNROLL
      for (int i = 0; i < kVectors; ++i) values[g][i] = read(rows[g], i);
    }
    _Pragma("GCC unroll 1") for (int t = 0; t < target_count; ++t) {
      const RowTarget target = targets[t];
      float* to = target.sums + first + at;
      Vec anchors[kVectors] = {}, sums[kVectors] = {};
      FF_UNROLL
      for (int i = 0; i < kVectors && kIsAnchored<Pixel>; ++i)
        anchors[i] = read(static_cast<const Pixel*>(target.anchor) + first, i);
      FF_UNROLL
      for (int g = 0; g < kRowGroup; ++g) {
        FF_UNROLL
        for (int i = 0; i < kVectors; ++i)
          sums[i] = multiply_add(splat(target.weights[g]), values[g][i] - anchors[i], sums[i]);
      }
      FF_UNROLL
      for (int i = 0; i < kVectors; ++i) {
        if (!target.opens) {
          sums[i] += load(to + i * kLanes);
        } else if constexpr (kIsAnchored<Pixel>) {
          sums[i] += target.gain * anchors[i];
        }
        store(to + i * kLanes, sums[i]);
      }
    }
  });
}

// Output rows that are made of the same low-rate rows. A row may be named twice.
struct OutputRows {
  static constexpr int kMost = 4;

  int rows[kMost];
  const void* upcoming[kMost];
  const float* weights;  // `depth` for each row
  const float* const* in;
};

template <int Rows, int Depth>
void write_output_rows(const Frame& frame, const OutputRows& output) {
  RowMix<Rows, Depth> mix;
  std::memcpy(mix.in, output.in, sizeof mix.in);
  std::memcpy(mix.weights, output.weights, sizeof mix.weights);
  with_pixel(frame.type, [&](auto pixel) {
    using Pixel = decltype(pixel);
    Destination<Pixel> to[Rows];
    for (int r = 0; r < Rows; ++r) {
      to[r] = {static_cast<Pixel*>(frame.out_row(output.rows[r])), frame.is_large(),
               static_cast<const Pixel*>(output.upcoming[r])};
    }
    write_rows(to, Index{frame.width} * frame.channels, mix);
  });
}

}  // namespace ff::kernels
