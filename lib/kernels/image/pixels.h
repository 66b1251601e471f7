// Reading and writing the caller's rows: any alignment, any length, and each type of pixel.
#pragma once

#include "kernels/image/frame.h"
#include "kernels/simd/simd.h"

namespace ff::kernels {

// Calls body with a value of the pixel type.
template <class Body>
FF_INLINE void with_pixel(int type, const Body& body) {
  if (type == kFloat) {
    body(float{});
  } else if (type == kUint8) {
    body(std::uint8_t{});
  } else {
    body(std::uint16_t{});
  }
}

template <class Pixel>
struct PixelVector {
  typedef Pixel Type __attribute__((vector_size(sizeof(Pixel) * kLanes), aligned(1), may_alias));
};

// With four lanes g++ would convert integers one at a time, so it is told which shuffles to use.
#if FF_X86_LANES < 8 && !defined(__clang__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define FF_SHUFFLES_PIXELS
using LaneBytes = std::uint8_t __attribute__((vector_size(16)));
using LaneWords = std::uint16_t __attribute__((vector_size(16)));

template <class Pixel>
FF_INLINE IntVec load_widened(const Pixel* from) {
  using Halves = std::uint64_t __attribute__((vector_size(16)));
  std::conditional_t<sizeof(Pixel) == 1, std::uint32_t, std::uint64_t> pixels;
  std::memcpy(&pixels, from, sizeof pixels);
  LaneWords words;
  if constexpr (sizeof(Pixel) == 1) {
    const LaneBytes zip = {0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23};
    words = LaneWords(__builtin_shuffle(LaneBytes(IntVec{int(pixels)}), LaneBytes{}, zip));
  } else {
    words = LaneWords(Halves{pixels});
  }
  return IntVec(__builtin_shuffle(words, LaneWords{}, LaneWords{0, 8, 1, 9, 2, 10, 3, 11}));
}

// The low byte of each word, of a and then of b.
FF_INLINE IntVec low_bytes(IntVec a, IntVec b) {
  const LaneBytes even = {0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};
  return IntVec(__builtin_shuffle(LaneBytes(a), LaneBytes(b), even));
}
#else
#undef FF_SHUFFLES_PIXELS
#endif

#if FF_X86_LANES < 8
template <class Pixel>
FF_INLINE IntVec rounded_pixels(Vec value) {
  const Vec brightest = splat(Pixel(-1));
#if FF_X86_LANES == 4
  value = __builtin_ia32_maxps(__builtin_ia32_minps(value, brightest), Vec{});
#else
  value = value < brightest ? value : brightest;
  value = value > 0 ? value : Vec{};
#endif
  return __builtin_convertvector(value + 0.5F, IntVec);
}
#endif

template <class Pixel>
FF_INLINE Vec load_pixels(const Pixel* from) {
  [[maybe_unused]] const auto& pixels =
      *reinterpret_cast<const typename PixelVector<Pixel>::Type*>(from);
  if constexpr (std::is_same_v<Pixel, float>) {
    return load(from);
  } else {
#if defined(FF_SHUFFLES_PIXELS)
    const IntVec wide = load_widened(from);
#elif FF_X86_LANES < 8
    const IntVec wide = __builtin_convertvector(pixels, IntVec);
#else
    IntVec wide;  // g++ would widen in several steps
    if constexpr (sizeof(Pixel) == 1) {
      asm("vpmovzxbd {%1, %0|%0, %1}" : "=v"(wide) : "m"(pixels));
    } else {
      asm("vpmovzxwd {%1, %0|%0, %1}" : "=v"(wide) : "m"(pixels));
    }
#endif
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
    [[maybe_unused]] const Vec brightest = splat(Pixel(-1));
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
    const IntVec whole = rounded_pixels<Pixel>(value);
#if defined(FF_SHUFFLES_PIXELS)
    if constexpr (sizeof(Pixel) == 1) {
      const IntVec words = low_bytes(whole, whole), bytes = low_bytes(words, words);
      std::memcpy(to, &bytes, sizeof pixels);
      return;
    }
#endif
    pixels = __builtin_convertvector(whole, typename PixelVector<Pixel>::Type);
#endif
  }
}

// Packing works within blocks of four lanes, where each source leaves a run of Bytes lanes.
template <int Bytes>
struct PackedOrder {
  static constexpr int source(int lane) {
    const int run = lane / Bytes, blocks = kLanes / 4;
    return run % blocks * 4 + run / blocks * Bytes + lane % Bytes;
  }
};

// As store_pixels on each in turn. The packing instructions clamp as they go.
template <class Pixel>
FF_INLINE void store_packed_pixels(Pixel* to, const Vec (&values)[4]) {
#if FF_X86_LANES >= 8
  if constexpr (!std::is_same_v<Pixel, float>) {
    Vec parts[4];
    FF_UNROLL
    for (int i = 0; i < 4; ++i) {
      // What is too large for an int would turn negative.
      asm("vminps {%1, %2, %0|%0, %2, %1}\n\tvcvtps2dq {%0, %0|%0, %0}"
          : "=v"(parts[i])
          : "v"(splat(Pixel(-1))), "v"(values[i]));
    }
    const auto write = [&](int at, Vec packed) FF_INLINE_LAMBDA {
      const Vec pixels = shuffle<PackedOrder<sizeof(Pixel)>>(packed, packed);
      std::memcpy(to + at * kLanes, &pixels, sizeof pixels);
    };
    FF_UNROLL
    for (int i = 0; i < 4; i += 2) {
      if constexpr (sizeof(Pixel) == 1) {
        asm("vpackssdw {%1, %0, %0|%0, %0, %1}" : "+v"(parts[i]) : "v"(parts[i + 1]));
      } else {
        asm("vpackusdw {%1, %0, %0|%0, %0, %1}" : "+v"(parts[i]) : "v"(parts[i + 1]));
        write(i, parts[i]);
      }
    }
    if constexpr (sizeof(Pixel) == 1) {
      asm("vpackuswb {%1, %0, %0|%0, %0, %1}" : "+v"(parts[0]) : "v"(parts[2]));
      write(0, parts[0]);
    }
    return;
  }
#elif defined(FF_SHUFFLES_PIXELS)
  if constexpr (sizeof(Pixel) == 1) {
    const auto words = [&](int i) FF_INLINE_LAMBDA {
      return low_bytes(rounded_pixels<Pixel>(values[i]), rounded_pixels<Pixel>(values[i + 1]));
    };
    const IntVec bytes = low_bytes(words(0), words(2));
    std::memcpy(to, &bytes, sizeof bytes);
    return;
  }
#endif
  FF_UNROLL
  for (int i = 0; i < 4; ++i) store_pixels(to + i * kLanes, values[i]);
}

template <class Pixel>
FF_INLINE Vec load_some_pixels(const Pixel* from, Index count) {
  Pixel part[kLanes] = {};
  std::memcpy(part, from, count * sizeof(Pixel));
  return load_pixels(part);
}

// At most a vector, in pieces of fixed size: g++ turns one memcpy into a slow `rep movs`.
template <class Pixel>
FF_INLINE void store_some_pixels(Pixel* to, Vec value, Index count) {
  Pixel part[kLanes];
  store_pixels(part, value);
  FF_UNROLL
  for (int piece = kLanes; piece > 0; piece /= 2) {
    const Index at = count & (2 * kLanes - 1) & -2 * piece;
    if ((count & piece) != 0) std::memcpy(to + at, part + at, piece * sizeof(Pixel));
  }
}

template <class Pixel>
__attribute__((noinline)) Vec load_last_pixels(const Pixel* from, Index count) {
  return load_some_pixels(from, count);
}

template <class Pixel>
__attribute__((noinline)) void store_last_pixels(Pixel* to, Vec value, Index count) {
  store_some_pixels(to, value, count);
}

template <class Pixel>
FF_INLINE Vec load_up_to(const Pixel* from, Index count) {
  return count >= kLanes ? load_pixels(from) : load_last_pixels(from, count);
}

template <class Pixel>
FF_INLINE void store_up_to(Pixel* to, Vec value, Index count) {
  count >= kLanes ? store_pixels(to, value) : store_last_pixels(to, value, count);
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
         [=](const auto* row) FF_INLINE_LAMBDA { return load_last_pixels(row + at, count - at); });
}

}  // namespace ff::kernels
