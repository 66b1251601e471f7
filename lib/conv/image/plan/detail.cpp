#include "conv/image/plan/detail.h"

#include <algorithm>
#include <cmath>

namespace ffconv::image {
namespace {

// Passes about what a quarter of the rate can hold, with a gain just under 1. Across a kernel that
// is too thin to be smooth it passes everything.
Vector smoothing_lags(int size) {
  constexpr int kReach = 16;
  constexpr double kCutoff = 0.1;
  if (size < 4) return {1};
  Vector lags(kReach);
  for (int lag = 0; lag < kReach; ++lag) {
    const double angle = kPi * lag / kReach,
                 window = 0.42 + 0.5 * std::cos(angle) + 0.08 * std::cos(2 * angle);
    lags[lag] = window * (lag == 0 ? 2 * kCutoff : std::sin(2 * kPi * kCutoff * lag) / (kPi * lag));
  }
  const double gain = (2 * sum_of(lags) - lags[0]) * 1.001;
  for (double& lag : lags) lag /= gain;
  return lags;
}

// Some rows of the result, turned over.
Matrix smoothed_down(const Matrix& taps, const Vector& lags, Range rows) {
  Matrix sums(taps.width, rows.size());
  const int reach = int(lags.size()) - 1;
  for (int y = rows.first; y < rows.end; ++y) {
    for (int from = std::max(0, y - reach); from <= std::min(taps.height - 1, y + reach); ++from)
      add_scaled(sums[y - rows.first], lags[std::abs(from - y)], taps[from], taps.width);
  }
  return transposed(sums);
}

}  // namespace

// With M the smoothing, s minimises (h - s)'(1 - M)(h - s). Conjugate gradients find it.
Kernel detail_of(const Kernel& kernel, int radius, double negligible) {
  const Matrix& taps = kernel.taps;
  const auto [x, y] = strongest_place(taps);
  const Range columns = {std::max(0, x - radius), std::min(taps.width, x + radius + 1)};
  const Range rows = {std::max(0, y - radius), std::min(taps.height, y + radius + 1)};
  const Vector across = smoothing_lags(taps.width), down = smoothing_lags(taps.height);
  const auto sharp_part = [&](const Matrix& matrix, const Window& window) {
    Matrix part = part_of(matrix, window.columns, window.rows);
    const Matrix smooth =
        smoothed_down(smoothed_down(matrix, down, window.rows), across, window.columns);
    add_scaled(part[0], -1, smooth[0], part.values.size());
    return part;
  };
  Matrix rest = sharp_part(taps, {columns, rows}), direction = rest,
         detail(rest.width, rest.height);
  const std::size_t count = rest.values.size();
  double left = energy_of(rest.values);
  const double enough = 1e-14 * left;
  for (std::size_t round = 0; round < count && left > enough; ++round) {
    const Matrix change = sharp_part(direction, {{0, rest.width}, {0, rest.height}});
    const double step = left / dot(direction[0], change[0], std::ptrdiff_t(count));
    if (!(step > 0 && step < kNever)) break;
    add_scaled(detail[0], step, direction[0], count);
    add_scaled(rest[0], -step, change[0], count);
    const double before = left;
    left = energy_of(rest.values);
    for (std::size_t i = 0; i < count; ++i)
      direction.values[i] = rest.values[i] + left / before * direction.values[i];
  }
  for (rest = detail; energy_of(rest.values) > negligible;) take_term(rest);
  add_scaled(detail[0], -1, rest[0], count);
  return {std::move(detail), kernel.left + columns.first, kernel.top + rows.first};
}

Kernel without(Kernel kernel, const Kernel& detail) {
  for (int y = 0; y < detail.taps.height; ++y) {
    add_scaled(kernel.taps[detail.top - kernel.top + y] + (detail.left - kernel.left), -1,
               detail.taps[y], detail.taps.width);
  }
  return kernel;
}

}  // namespace ffconv::image
