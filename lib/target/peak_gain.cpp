#include "target/peak_gain.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>

#include "dsp/fourier.h"

namespace ff {
namespace {

using Complex = std::complex<double>;

// The magnitude at a frequency, which is in radians per sample.
struct Probe {
  double gain = 0, x = 0, y = 0;
};

constexpr double kTurn = 2 * std::numbers::pi;

int transform_size(int taps, int oversampling) {
  return taps == 1 ? 1 : int(std::bit_ceil(unsigned(std::max(taps * oversampling, 64))));
}

double gain_at(const Grid& taps, double x, double y) {
  const Complex step = std::polar(1.0, -x);
  std::vector<Complex> phasors(taps.width, 1);
  for (int i = 1; i < taps.width; ++i) phasors[i] = phasors[i - 1] * step;
  Complex sum = 0;
  for (int j = 0; j < taps.height; ++j) {
    Complex row = 0;
    for (int i = 0; i < taps.width; ++i) row += taps.at(i, j) * phasors[i];
    sum += row * std::polar(1.0, -y * j);
  }
  return std::abs(sum);
}

// The strongest bins of a zero-padded transform, strongest first.
std::vector<Probe> strongest_bins(const Grid& taps, int size_x, int size_y) {
  constexpr std::size_t kCount = 4;
  const HalfSpectrum spectrum = transform(wrapped(taps, 0, 0, size_x, size_y));
  const int bins = size_x / 2 + 1;
  std::vector<Probe> best(kCount);
  for (int j = 0; j < size_y; ++j) {
    for (int i = 0; i < bins; ++i) {
      const double gain = std::sqrt(std::norm(spectrum[std::size_t(j) * bins + i]));
      if (gain <= best.back().gain) continue;
      best.back() = {gain, kTurn * i / size_x, kTurn * j / size_y};
      std::ranges::stable_sort(best, std::greater(), &Probe::gain);
    }
  }
  return best;
}

// Moves to the top of the parabola through the probe and its two neighbours at +-(dx, dy).
void climb(const Grid& taps, Probe& probe, double dx, double dy) {
  const double before = gain_at(taps, probe.x - dx, probe.y - dy);
  const double after = gain_at(taps, probe.x + dx, probe.y + dy);
  const double bend = 2 * probe.gain - before - after;
  const double uphill = after > before ? 1 : -1;
  const double steps = bend > 0 ? std::clamp((after - before) / (2 * bend), -2.0, 2.0) : uphill;
  const double x = probe.x + steps * dx, y = probe.y + steps * dy;
  if (const double gain = gain_at(taps, x, y); gain > probe.gain) probe = {gain, x, y};
}

}  // namespace

double peak_gain(const Grid& taps) {
  const auto [least, most] = std::ranges::minmax(taps.values);
  if (least >= 0 || most <= 0) {
    return std::abs(std::accumulate(taps.values.begin(), taps.values.end(), 0.0));
  }
  if (taps.width == 1) return peak_gain({taps.height, 1, taps.values});
  const int oversampling = taps.values.size() <= 1 << 15 ? 8 : 2;
  const int size_x = transform_size(taps.width, oversampling);
  const int size_y = transform_size(taps.height, taps.height > 32 ? 2 : oversampling);
  double peak = 0;
  for (Probe probe : strongest_bins(taps, size_x, size_y)) {
    for (const double bins : {0.5, 0.1, 0.01}) {
      climb(taps, probe, bins * kTurn / size_x, 0);
      if (size_y > 1) climb(taps, probe, 0, bins * kTurn / size_y);
    }
    peak = std::max(peak, probe.gain);
  }
  return peak;
}

}  // namespace ff
