// What lies beyond the edge of an image.
#pragma once

#include <cstddef>

namespace ff::kernels {

enum Border : int {
  kBorderZero = 0,
  kBorderRepeat = 1,
  kBorderMirror = 2,
  kBorderWrap = 3,
  kBorderSymmetric = 4,  // a mirror that repeats the edge
};

// After how many pixels the extended image repeats, or 0.
constexpr std::ptrdiff_t border_period(int size, int border) {
  if (border == kBorderMirror) return size > 1 ? 2 * std::ptrdiff_t{size} - 2 : 1;
  if (border == kBorderSymmetric) return 2 * std::ptrdiff_t{size};
  return border == kBorderWrap ? size : 0;
}

// Not inlined, since every row that a kernel names would get a copy.
__attribute__((noinline)) constexpr int outside_index(std::ptrdiff_t index, int size, int border) {
  const std::ptrdiff_t period = border_period(size, border);
  if (period == 0) return border == kBorderZero ? -1 : index < 0 ? 0 : size - 1;
  const std::ptrdiff_t phase = (index % period + period) % period;
  return int(phase < size ? phase : period - phase - (border == kBorderSymmetric ? 1 : 0));
}

// The index in [0, size) whose value stands at `index`, however far outside; -1 for a zero.
constexpr int border_index(std::ptrdiff_t index, int size, int border) {
  return index >= 0 && index < size ? int(index) : outside_index(index, size, border);
}

}  // namespace ff::kernels
