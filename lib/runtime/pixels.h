// Reading and writing the caller's rows: any alignment, any length, and each type of pixel.
#pragma once

#include "runtime/simd.h"

namespace ff::runtime {

template <class Pixel>
struct PixelVector {
  typedef Pixel Type __attribute__((vector_size(sizeof(Pixel) * kLanes), aligned(1), may_alias));
};

template <class Pixel>
FF_INLINE Vec load_pixels(const Pixel* from) {
  const auto& pixels = *reinterpret_cast<const typename PixelVector<Pixel>::Type*>(from);
  if constexpr (std::is_same_v<Pixel, float>) {
    return load(from);
  } else if constexpr (FF_X86_LANES < 8) {
    return __builtin_convertvector(__builtin_convertvector(pixels, IntVec), Vec);
  } else {
    IntVec wide;  // g++ would widen in several steps
    if constexpr (sizeof(Pixel) == 1) {
      asm("vpmovzxbd {%1, %0|%0, %1}" : "=v"(wide) : "m"(pixels));
    } else {
      asm("vpmovzxwd {%1, %0|%0, %1}" : "=v"(wide) : "m"(pixels));
    }
    return __builtin_convertvector(wide, Vec);
  }
}

// Integers are rounded to the nearest, and clamped.
template <class Pixel>
FF_INLINE void store_pixels(Pixel* to, Vec value) {
  auto& pixels = *reinterpret_cast<typename PixelVector<Pixel>::Type*>(to);
  if constexpr (std::is_same_v<Pixel, float>) {
    store(to, value);
  } else {
    const Vec brightest = splat(Pixel(-1));
#if FF_X86_LANES == 16
    Vec whole;
    asm("vminps {%1, %2, %0|%0, %2, %1}" : "=v"(whole) : "v"(brightest), "v"(value));
    asm("vmaxps {%1, %0, %0|%0, %0, %1}\n\tvcvtps2dq {%0, %0|%0, %0}" : "+v"(whole) : "v"(Vec{}));
    if constexpr (sizeof(Pixel) == 1) {
      asm("vpmovdb {%1, %0|%0, %1}" : "=m"(pixels) : "v"(whole));
    } else {
      asm("vpmovdw {%1, %0|%0, %1}" : "=m"(pixels) : "v"(whole));
    }
#elif FF_X86_LANES == 8
    using Half = int __attribute__((vector_size(16)));
    using Words = short __attribute__((vector_size(16)));
    const IntVec whole = __builtin_ia32_cvtps2dq256(__builtin_ia32_minps256(value, brightest));
    const Words words =
        __builtin_ia32_packusdw128(Half(__builtin_ia32_vextractf128_si256(whole, 0)),
                                   Half(__builtin_ia32_vextractf128_si256(whole, 1)));
    if constexpr (sizeof(Pixel) == 1) {
      const auto bytes = __builtin_ia32_packuswb128(words, words);
      std::memcpy(&pixels, &bytes, sizeof pixels);
    } else {
      std::memcpy(&pixels, &words, sizeof pixels);
    }
#else
    value = value < brightest ? value : brightest;
    value = value > 0 ? value : Vec{};
    pixels = __builtin_convertvector(__builtin_convertvector(value + 0.5F, IntVec),
                                     typename PixelVector<Pixel>::Type);
#endif
  }
}

template <class Pixel>
FF_INLINE Vec load_some_pixels(const Pixel* from, Index count) {
  Pixel part[kLanes] = {};
  std::memcpy(part, from, count * sizeof(Pixel));
  return load_pixels(part);
}

template <class Pixel>
FF_INLINE void store_some_pixels(Pixel* to, Vec value, Index count) {
  Pixel part[kLanes];
  store_pixels(part, value);
  std::memcpy(to, part, count * sizeof(Pixel));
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

FF_INLINE void finish_uncached_stores() {
#if FF_X86_LANES > 0
  asm volatile("sfence" : : : "memory");
#endif
}

// Calls body(at, read) for each vector of a row, where read(row) loads it and never reads past the
// row's end.
template <class Body>
FF_INLINE void read_vectors(Index count, const Body& body) {
  Index at = 0;
  for (; at + kLanes <= count; at += kLanes) {
    body(at, [at](const auto* row) FF_INLINE_LAMBDA { return load_pixels(row + at); });
  }
  if (at < count)
    body(at,
         [=](const auto* row) FF_INLINE_LAMBDA { return load_some_pixels(row + at, count - at); });
}

template <class Pixel>
struct Destination {
  Pixel* row;
  bool uncached = false;
  // An input row that is needed soon. Fetching it meanwhile keeps memory busy in both directions.
  const Pixel* upcoming = nullptr;
};

// Writes exactly `count` values. value_at(i) is the vector from i on, for any i below `count`.
template <class Pixel, class ValueAt>
FF_INLINE void write_vectors(Destination<Pixel> to, Index count, const ValueAt& value_at) {
  constexpr Index kLine = 64 / sizeof(Pixel);
  Pixel* const row = to.row;
  Index at = 0;
  const auto write_until = [&](Index end) FF_INLINE_LAMBDA {
    for (; at + kLanes <= end; at += kLanes) store_pixels(row + at, value_at(at));
    if (at < end) store_some_pixels(row + at, value_at(at), end - at);
    at = end;
  };
  if (to.upcoming != nullptr && count >= 2 * kLine) {
    const auto write_lines = [&](const auto& write) FF_INLINE_LAMBDA {
      for (; at + kLine <= count; at += kLine) {
        __builtin_prefetch(to.upcoming + at, 0, 2);
        FF_UNROLL
        for (int i = 0; i < kLine; i += kLanes) write(row + at + i, value_at(at + i));
      }
    };
    if constexpr (std::is_same_v<Pixel, float>) {
      write_until(-reinterpret_cast<std::uintptr_t>(row) % 64 / sizeof(float));
      if (to.uncached)
        write_lines([](float* place, Vec value) FF_INLINE_LAMBDA { store_uncached(place, value); });
    }
    write_lines([](Pixel* place, Vec value) FF_INLINE_LAMBDA { store_pixels(place, value); });
  }
  write_until(count);
}

}  // namespace ff::runtime
