// Vectors of floats, as wide as the compiler's target allows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <utility>

#define FF_INLINE inline __attribute__((always_inline))
#define FF_INLINE_LAMBDA __attribute__((always_inline))
#define FF_UNROLL _Pragma("GCC unroll 512")

namespace ff::runtime {

#if defined(FF_LANES)
constexpr int kLanes = FF_LANES;
#elif defined(__AVX512F__)
constexpr int kLanes = 16;
#elif defined(__AVX__)
constexpr int kLanes = 8;
#else
constexpr int kLanes = 4;
#endif

using Vec = float __attribute__((vector_size(4 * kLanes)));
// A typedef, since clang ignores a lowered alignment in an alias declaration.
typedef float UnalignedVec __attribute__((vector_size(4 * kLanes), aligned(4)));
using IntVec = int __attribute__((vector_size(4 * kLanes)));
using Index = std::ptrdiff_t;

FF_INLINE Vec load(const float* from) { return *reinterpret_cast<const UnalignedVec*>(from); }
FF_INLINE void store(float* to, Vec value) { *reinterpret_cast<UnalignedVec*>(to) = value; }
FF_INLINE Vec splat(float value) { return value - Vec{}; }

template <class Pattern, int... Lane>
FF_INLINE Vec shuffle_lanes(Vec a, Vec b, std::integer_sequence<int, Lane...> /*lanes*/) {
#if defined(__clang__)
  return __builtin_shufflevector(a, b, Pattern::source(Lane)...);
#else
  return __builtin_shuffle(a, b, IntVec{Pattern::source(Lane)...});
#endif
}

// Lane i of the result is lane Pattern::source(i) of a followed by b.
template <class Pattern>
FF_INLINE Vec shuffle(Vec a, Vec b) {
  return shuffle_lanes<Pattern>(a, b, std::make_integer_sequence<int, kLanes>());
}

}  // namespace ff::runtime
