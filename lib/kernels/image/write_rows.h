// Writes finished rows, at the speed of memory.
#pragma once

#include "kernels/image/pixels.h"
#include "kernels/simd/lanes.h"

namespace ff::kernels {

inline Index floats_to_line(const void* place) {
  return Index(-reinterpret_cast<std::uintptr_t>(place) % 64 / sizeof(float));
}

// Past the caches, which saves reading the old contents. `to` is aligned.
FF_INLINE void store_uncached(float* to, Vec value) {
#if FF_X86_LANES >= 8
  asm("vmovntps {%1, %0|%0, %1}" : "=m"(*reinterpret_cast<Vec*>(to)) : "v"(value));
#elif FF_X86_LANES == 4
  asm("movntps {%1, %0|%0, %1}" : "=m"(*reinterpret_cast<Vec*>(to)) : "x"(value));
#else
  store(to, value);
#endif
}

// The first few lanes. Through the cache, the line would first have to be read.
__attribute__((noinline)) inline void store_some_uncached(float* to, Vec value, Index count) {
  alignas(64) int lanes[kLanes];
  std::memcpy(lanes, &value, sizeof lanes);
  _Pragma("GCC unroll 1") for (Index i = 0; i < count; ++i) {
#if FF_X86_LANES > 0
    asm("movnti {%1, %0|%0, %1}" : "=m"(to[i]) : "r"(lanes[i]));
#else
    std::memcpy(to + i, lanes + i, sizeof(float));
#endif
  }
}

FF_INLINE void finish_uncached_stores() {
#if FF_X86_LANES > 0
  asm volatile("sfence" : : : "memory");
#endif
}

// Output row r is the sum of weights[r][k] in[k].
template <int Rows, int Depth>
struct RowMix {
  const float* in[Depth];
  float weights[Rows][Depth];
};

template <class Pixel>
struct Destination {
  Pixel* row;
  bool uncached;
  // An input row that is needed soon. Fetching it meanwhile keeps memory busy in both directions.
  const Pixel* upcoming;
};

// The whole cache lines of several rows, side by side, so that the rows can share what they load.
// Not inlined: the loop needs nearly every register for its pointers.
template <bool Uncached, int Rows, int Depth, class Pixel>
__attribute__((noinline)) void write_lines(const Destination<Pixel> (&to)[Rows], Index span,
                                           const RowMix<Rows, Depth>& mix) {
  constexpr int kLine = 64 / sizeof(Pixel);
  const float* in[Depth];
  Vec weights[Rows][Depth];
  _Pragma("GCC unroll 8") for (int k = 0; k < Depth; ++k) {
    in[k] = mix.in[k];
    FF_UNROLL
    for (int r = 0; r < Rows; ++r) weights[r][k] = splat(mix.weights[r][k]);
  }
  Pixel* rows[Rows];
  const Pixel* upcoming[Rows];
  FF_UNROLL
  for (int r = 0; r < Rows; ++r) {
    rows[r] = to[r].row;
    upcoming[r] = to[r].upcoming;
  }
  for (Index at = 0; at < span; at += kLine) {
    FF_UNROLL
    for (int r = 0; r < Rows; ++r) __builtin_prefetch(upcoming[r] + at, 0, 2);
    // An uncached line is written in one go, or it would leave the processor in pieces.
    constexpr int kPart = Uncached ? kLine : kLanes;
    _Pragma("GCC unroll 1") for (int part = 0; part < kLine; part += kPart) {
      Vec results[Rows * kPart / kLanes] = {};
      _Pragma("GCC unroll 8") for (int k = 0; k < Depth; ++k) {
        FF_UNROLL
        for (int i = 0; i < Rows * kPart; i += kLanes) {
          const Vec value = load(in[k] + at + part + i % kPart), weight = weights[i / kPart][k];
          results[i / kLanes] =
              k == 0 ? weight * value : multiply_add(weight, value, results[i / kLanes]);
        }
      }
      FF_UNROLL
      for (int i = 0; i < Rows * kPart; i += kLanes) {
        Pixel* place = rows[i / kPart] + at + part + i % kPart;
        if constexpr (Uncached) {
          store_uncached(place, results[i / kLanes]);
        } else {
          store_pixels(place, results[i / kLanes]);
        }
      }
    }
  }
}

// The same for integers, whose rows take turns, so that each can pack four vectors at a time.
template <int Rows, int Depth, class Pixel>
__attribute__((noinline)) void write_packed_lines(const Destination<Pixel> (&to)[Rows], Index span,
                                                  const RowMix<Rows, Depth> mix) {
  constexpr int kVectors = 4, kLine = 64 / sizeof(Pixel), kAhead = 8 * kLine;
  for (Index at = 0; at < span; at += kVectors * kLanes) {
    Vec values[Depth][kVectors];
    _Pragma("GCC unroll 8") for (int k = 0; k < Depth; ++k) {
      FF_UNROLL
      for (int i = 0; i < kVectors; ++i) values[k][i] = load(mix.in[k] + at + i * kLanes);
    }
    FF_UNROLL
    for (int r = 0; r < Rows; ++r) {
      FF_UNROLL
      for (int line = 0; line < kVectors * kLanes; line += kLine) {
        __builtin_prefetch(to[r].upcoming + at + line, 0, 2);
        __builtin_prefetch(to[r].row + at + line + kAhead, 1);
      }
      Vec sums[kVectors] = {};
      _Pragma("GCC unroll 8") for (int k = 0; k < Depth; ++k) {
        FF_UNROLL
        for (int i = 0; i < kVectors; ++i)
          sums[i] = multiply_add(splat(mix.weights[r][k]), values[k][i], sums[i]);
      }
      store_packed_pixels(to[r].row + at, sums);
    }
  }
}

// With AVX-512 every unaligned load spans two lines. So the rows are computed where their input is
// aligned, and each is then shifted to where its output is.
template <int Rows, int Depth>
__attribute__((noinline)) void write_shifted_lines(
    [[maybe_unused]] const Destination<float> (&to)[Rows],
    [[maybe_unused]] const Index (&starts)[Rows], [[maybe_unused]] Index span,
    [[maybe_unused]] const RowMix<Rows, Depth>& mix) {
#if FF_X86_LANES == 16
  const float *in[Depth], *upcoming[Rows];
  float* rows[Rows];
  Vec weights[Rows][Depth], before[Rows] = {};
  IntVec lanes[Rows];
  _Pragma("GCC unroll 8") for (int k = 0; k < Depth; ++k) {
    in[k] = mix.in[k] + kLanes;
    FF_UNROLL
    for (int r = 0; r < Rows; ++r) {
      weights[r][k] = splat(mix.weights[r][k]);
      before[r] = multiply_add(weights[r][k], load(mix.in[k]), before[r]);
    }
  }
  FF_UNROLL
  for (int r = 0; r < Rows; ++r) {
    rows[r] = to[r].row + starts[r];
    upcoming[r] = to[r].upcoming;
    lanes[r] = lanes_from(int(starts[r]));
  }
  for (Index at = 0; at < span; at += kLanes) {
    Vec results[Rows] = {};
    _Pragma("GCC unroll 8") for (int k = 0; k < Depth; ++k) {
      const Vec value = pinned(load(in[k] + at));
      FF_UNROLL
      for (int r = 0; r < Rows; ++r) results[r] = multiply_add(weights[r][k], value, results[r]);
    }
    FF_UNROLL
    for (int r = 0; r < Rows; ++r) {
      __builtin_prefetch(upcoming[r] + at, 0, 2);
      store_uncached(rows[r] + at, pick_lanes(before[r], results[r], lanes[r]));
      before[r] = results[r];
    }
  }
#endif
}

// Narrower vectors fill a line in several stores. Side by side, rows that lie a multiple of 4096
// bytes apart then run up to ten times slower on Zen 3. So they take turns, in runs whose input
// stays in the first cache.
template <int Rows, int Depth>
FF_INLINE void write_lines_in_turns(const Destination<float> (&to)[Rows],
                                    const Index (&starts)[Rows], Index span,
                                    const RowMix<Rows, Depth>& mix) {
  constexpr Index kRun = 1024;
  for (Index first = 0; first < span; first += kRun) {
    _Pragma("GCC unroll 1") for (int r = 0; r < Rows; ++r) {
      const Destination<float> run[] = {
          {to[r].row + starts[r] + first, true, to[r].upcoming + first}};
      RowMix<1, Depth> own;
      for (int k = 0; k < Depth; ++k) {
        own.in[k] = mix.in[k] + starts[r] + first;
        own.weights[0][k] = mix.weights[r][k];
      }
      write_lines<true>(run, span - first < kRun ? span - first : kRun, own);
    }
  }
}

// Writes exactly `count` values to each row.
template <int Rows, int Depth, class Pixel>
FF_INLINE void write_rows(const Destination<Pixel> (&to)[Rows], Index count,
                          const RowMix<Rows, Depth>& mix) {
  constexpr Index kLine = 64 / sizeof(Pixel);
  const bool uncached = std::is_same_v<Pixel, float> && to[0].uncached && count > kLine;
  Index starts[Rows], latest = 0;
  for (int r = 0; r < Rows; ++r) {
    starts[r] = uncached ? floats_to_line(to[r].row) : 0;
    latest = starts[r] > latest ? starts[r] : latest;
  }
  constexpr Index kStep = std::is_same_v<Pixel, float> ? kLine : 4 * kLanes;
  const Index span = (count - latest) / kStep * kStep;
  // Narrower vectors also stall behind a partly written line, so their ends go through the cache.
  const bool ends_uncached = uncached && kLanes == 16;
  if constexpr (!std::is_same_v<Pixel, float>) {
    write_packed_lines(to, span, mix);
  } else if (!uncached) {
    write_lines<false>(to, span, mix);
  } else if constexpr (kLanes < 16) {
    for (int r = 0; r < Rows; ++r) {
      if (starts[r] > 0) __builtin_prefetch(to[r].row, 1);
      if (starts[r] + span == count) continue;
      __builtin_prefetch(to[r].row + starts[r] + span, 1);
      __builtin_prefetch(to[r].row + count - 1, 1);
    }
    write_lines_in_turns(to, starts, span, mix);
  } else if (latest > 0) {
    write_shifted_lines(to, starts, span, mix);
  } else {
    write_lines<true>(to, span, mix);
  }
  _Pragma("GCC unroll 1") for (int end = 0; end < 2 * Rows; ++end) {
    const int r = end / 2;
    const Index limit = end % 2 == 0 ? starts[r] : count;
    for (Index at = end % 2 == 0 ? 0 : starts[r] + span; at < limit; at += kLanes) {
      Vec sum = {};
      for (int k = 0; k < Depth; ++k)
        sum = multiply_add(splat(mix.weights[r][k]), load(mix.in[k] + at), sum);
      const Index some = limit - at < kLanes ? limit - at : kLanes;
      if constexpr (std::is_same_v<Pixel, float>) {
        if (ends_uncached) store_some_uncached(to[r].row + at, sum, some);
      }
      if (!ends_uncached) store_last_pixels(to[r].row + at, sum, some);
    }
  }
}

}  // namespace ff::kernels
