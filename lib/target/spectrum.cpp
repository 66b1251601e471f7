#include "target/spectrum.h"

#include <algorithm>
#include <bit>

namespace ff {
namespace {

// Enough for 32 bins at the lowest rate that a design can have.
constexpr int kMostBins = 1 << 15;
constexpr int kLeastBins = 1 << 10;

}  // namespace

Spectrum energy_spectrum(std::span<const double> taps) {
  const int size = std::max(kLeastBins, 2 * int(std::bit_ceil(taps.size())));
  const std::vector<std::complex<double>> bins = fourier(taps, size);
  Spectrum spectrum(size);
  for (int k = 0; k < size; ++k) spectrum[k] = std::norm(bins[k]) / size;
  return coarsened(spectrum, kMostBins);
}

Spectrum coarsened(const Spectrum& spectrum, int size) {
  const int merged = int(spectrum.size()) / size;
  if (merged <= 1) return spectrum;
  Spectrum coarse(size);
  // A bin midway between two coarse ones is shared, which keeps the spectrum symmetric.
  for (int k = 0; k < std::ssize(spectrum); ++k) {
    coarse[(k + merged / 2) / merged % size] += spectrum[k] / 2;
    coarse[(k + merged / 2 - 1) / merged % size] += spectrum[k] / 2;
  }
  return coarse;
}

std::vector<double> autocorrelation(const Spectrum& spectrum, int count) {
  const std::vector<std::complex<double>> lags = fourier(spectrum, int(spectrum.size()));
  std::vector<double> values(count);
  for (int n = 0; n < count; ++n) values[n] = lags[n % lags.size()].real();
  return values;
}

Spectrum axis_spectrum(const Target& target, Axis axis) {
  if (target.shape.dims == 1) return energy_spectrum(target.taps.values);
  Spectrum total;
  const auto add = [&](std::span<const double> line, double share) {
    const Spectrum part = energy_spectrum(line);
    total.resize(part.size());
    for (std::size_t k = 0; k < part.size(); ++k) total[k] += share * part[k];
  };
  if (target.energy_beyond_terms == 0) {
    // The other axis's singular vectors are orthogonal, so the terms' energies add.
    for (const SeparableTerm& term : target.terms)
      add(axis == Axis::x ? term.x : term.y, term.singular_value);
    return total;
  }
  std::vector<double> line(target.shape.along(axis));
  for (int j = 0; j < std::ssize(target.taps.values) / std::ssize(line); ++j) {
    for (int i = 0; i < std::ssize(line); ++i)
      line[i] = axis == Axis::x ? target.taps.at(i, j) : target.taps.at(j, i);
    add(line, 1);
  }
  return total;
}

std::vector<double> axis_profile(const Target& target, Axis axis) {
  std::vector<double> profile(target.shape.along(axis));
  for (int y = 0; y < target.taps.height; ++y) {
    for (int x = 0; x < target.taps.width; ++x) {
      profile[axis == Axis::x ? x : y] += target.taps.at(x, y) * target.taps.at(x, y);
    }
  }
  return profile;
}

std::vector<int> strongest_aliases(const Spectrum& spectrum, int factor) {
  const int size = int(spectrum.size()), low_size = size / factor;
  std::vector<int> strongest(low_size);
  for (int k = 0; k < size; ++k) {
    int& best = strongest[k % low_size];
    if (k < low_size || spectrum[k] > spectrum[best]) best = k;
  }
  return strongest;
}

Spectrum folded(const Spectrum& spectrum, int factor) {
  Spectrum kept;
  for (const int bin : strongest_aliases(spectrum, factor)) kept.push_back(spectrum[bin]);
  return kept;
}

double aliasing_floor(const Spectrum& spectrum, int factor) {
  const std::vector<int> strongest = strongest_aliases(spectrum, factor);
  double lost = 0;
  for (int k = 0; k < std::ssize(spectrum); ++k) {
    if (strongest[k % strongest.size()] != k) lost += spectrum[k];
  }
  return lost;
}

}  // namespace ff
