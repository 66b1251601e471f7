// Figures as records state them.
#pragma once

#include <algorithm>
#include <cmath>

namespace ff {

// 10 log10(signal / noise), within -300 and 300.
inline double decibels(double signal, double noise) {
  constexpr double kMost = 300;
  return noise <= 0 ? kMost : std::clamp(10 * std::log10(signal / noise), -kMost, kMost);
}

// Rounds to that many significant digits, or to a whole number if that keeps more.
inline double with_digits(double value, int digits) {
  if (value == 0) return 0;
  const double scale =
      std::pow(10, std::max(0.0, digits - 1 - std::floor(std::log10(std::abs(value)))));
  return std::round(value * scale) / scale;
}

}  // namespace ff
