// What lies beyond the edge of an image.
#pragma once

#include <cstddef>

namespace ff::kernels {

enum Border : int { kBorderZero = 0, kBorderRepeat = 1, kBorderMirror = 2, kBorderWrap = 3 };

// The index in [0, size) whose value stands at `index`, however far outside; -1 for a zero.
constexpr int border_index(std::ptrdiff_t index, int size, int border) {
  if (index >= 0 && index < size) return int(index);
  if (border == kBorderZero) return -1;
  if (border == kBorderRepeat || size == 1) return index < 0 ? 0 : size - 1;
  const std::ptrdiff_t period = border == kBorderWrap ? size : 2 * std::ptrdiff_t(size) - 2;
  const std::ptrdiff_t phase = (index % period + period) % period;
  return int(phase < size ? phase : period - phase);
}

}  // namespace ff::kernels
