// Vectors of floats, as wide as the compiler's target allows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#define FF_INLINE inline __attribute__((always_inline))
#define FF_INLINE_LAMBDA __attribute__((always_inline))
#if defined(__SANITIZE_ADDRESS__)
// With a check at each access, g++ takes many minutes over an unrolled FFT.
#define FF_UNROLL
#else
#define FF_UNROLL _Pragma("GCC unroll 512")
#endif

namespace ff::kernels {

// FF_X86_LANES is 16 for AVX-512, 8 for AVX2 with FMA, 4 for SSE2, and 0 for any other CPU.
#if defined(FF_X86_LANES)
#elif defined(__AVX512BW__)
#define FF_X86_LANES 16
#elif defined(__AVX2__) && defined(__FMA__)
#define FF_X86_LANES 8
#elif defined(__SSE2__)
#define FF_X86_LANES 4
#else
#define FF_X86_LANES 0
#endif

constexpr int kLanes = FF_X86_LANES + (FF_X86_LANES == 0 ? 4 : 0);

using Vec = float __attribute__((vector_size(4 * kLanes)));
// A typedef, since clang ignores a lowered alignment in an alias declaration.
typedef float UnalignedVec __attribute__((vector_size(4 * kLanes), aligned(4)));
using IntVec = int __attribute__((vector_size(4 * kLanes)));
using Index = std::ptrdiff_t;

FF_INLINE Vec load(const float* from) { return *reinterpret_cast<const UnalignedVec*>(from); }
FF_INLINE void store(float* to, Vec value) { *reinterpret_cast<UnalignedVec*>(to) = value; }
FF_INLINE Vec splat(float value) { return value - Vec{}; }

[[maybe_unused]] constexpr int kRegisters = kLanes == 16 ? 32 : 16;

// AVX-512 on AMD's cores, which alone have SSE4a. Unlike Intel's, they have loads to spare, and
// shuffles within blocks of four lanes are almost free. But a load that repeats several floats
// takes a shuffle, and a store holds up operations with three operands.
#if defined(__SSE4A__)
[[maybe_unused]] constexpr bool kIsZen = kLanes == 16;
#else
[[maybe_unused]] constexpr bool kIsZen = false;
#endif

constexpr int smaller(int a, int b) { return a < b ? a : b; }
constexpr int larger(int a, int b) { return a > b ? a : b; }
constexpr int groups(int count, int size) { return (count + size - 1) / size; }

template <class Value, std::size_t Count>
constexpr int length(const Value (&/*array*/)[Count]) {
  return int(Count);
}

// a b + c. Spelled out for g++, which splits a chain of these when it tunes for some CPUs.
FF_INLINE Vec multiply_add(Vec a, Vec b, Vec c) {
#if !defined(__clang__) && FF_X86_LANES == 16
  return __builtin_ia32_vfmaddps512_mask(a, b, c, -1, 4);
#elif !defined(__clang__) && FF_X86_LANES == 8
  return __builtin_ia32_vfmaddps256(a, b, c);
#else
  return a * b + c;
#endif
}

// Keeps a loaded vector in a register, so that it is not loaded again for each use.
FF_INLINE Vec pinned(Vec value) {
#if FF_X86_LANES > 0
  asm("" : "+v"(value));
#endif
  return value;
}

// The same, and such values are made in the order of the source. g++'s own may need more registers.
FF_INLINE Vec in_turn(Vec value) {
#if FF_X86_LANES > 0
  asm volatile("" : "+v"(value));
#endif
  return value;
}

// Hides a pointer or an index. Otherwise the compiler lifts every coefficient out of a loop, runs
// out of registers, and copies them all to the stack on each call.
template <class Place>
FF_INLINE Place opaque(Place place) {
  asm volatile("" : "+r"(place));
  return place;
}

template <int Value>
using Constant = std::integral_constant<int, Value>;

template <class Body, int... Step>
constexpr FF_INLINE void repeat_steps([[maybe_unused]] const Body& body,
                                      std::integer_sequence<int, Step...> /*steps*/) {
  (body(Constant<Step>()), ...);
}

// Calls body(0) to body(Count - 1), each with a compile-time constant.
template <int Count, class Body>
constexpr FF_INLINE void repeat(const Body& body) {
  repeat_steps(body, std::make_integer_sequence<int, Count>());
}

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

}  // namespace ff::kernels
