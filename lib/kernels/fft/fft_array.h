// Sizes and copies of the FFT kernels' arrays.
#pragma once

#include "kernels/simd/array.h"
#include "kernels/simd/simd.h"

namespace ff::kernels::fft {

constexpr int round_up(int value, int step) { return (value + step - 1) / step * step; }
constexpr int log2_of(int power) { return __builtin_ctz(power); }

inline void copy_floats(float* to, const float* from, int count) {
  std::memcpy(to, from, sizeof(float) * count);
}
inline void zero_floats(float* to, int count) { std::memset(to, 0, sizeof(float) * count); }

}  // namespace ff::kernels::fft
