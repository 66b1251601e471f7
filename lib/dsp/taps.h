// Dense taps, and the arithmetic on them that every part shares.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace ff {

// Values row by row. In 1D the height is 1.
struct Grid {
  int width = 0;
  int height = 1;
  std::vector<double> values = {};

  double& at(int x, int y) { return values[std::size_t(y) * width + x]; }
  double at(int x, int y) const { return values[std::size_t(y) * width + x]; }
};

std::vector<double> convolve(std::span<const double> a, std::span<const double> b);

// Puts factor - 1 zeros between neighbours.
std::vector<double> dilate(std::span<const double> taps, int factor);

constexpr int floor_div(int a, int b) { return a / b - (a % b < 0 ? 1 : 0); }
constexpr int ceil_div(int a, int b) { return -floor_div(-a, b); }
constexpr int floor_mod(int a, int b) { return a - b * floor_div(a, b); }

}  // namespace ff
