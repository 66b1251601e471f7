#include "fit/start/pencil.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <utility>

#include "dsp/algebra.h"
#include "dsp/eigen.h"
#include "fit/model/signal_spectrum.h"

namespace ff {
namespace {

using Eigen::MatrixXd;
using Pole = std::complex<double>;
using Coefficients = Tiir::Coefficients;

Pole stable(Pole pole) { return pole / std::max(1.0, std::abs(pole)); }

Coefficients with_poles(Pole p, Pole q) { return {0, 0, (p + q).real(), -(p * q).real()}; }

void add_pole_pairs(std::vector<Coefficients>& found, const std::vector<Pole>& poles) {
  for (int i = 0; i < std::ssize(poles); ++i) {
    const Pole p = stable(poles[i]);
    if (p.imag() > 0) found.push_back(with_poles(p, std::conj(p)));
    for (int j = 0; j <= i && p.imag() == 0; ++j) {
      if (poles[j].imag() == 0) found.push_back(with_poles(p, stable(poles[j])));
    }
  }
}

// The rows of the two Hankel matrices start `spacing` apart, which resolves slow modes, while the
// matrices are one sample apart, so that no pole aliases.
void add_pencil_poles(std::vector<Coefficients>& found, const Signal& signal, int rows,
                      int spacing) {
  constexpr int kMostColumns = 4096, kMostModes = 14;
  const int columns = std::min(kMostColumns, signal.size() - 1 - (rows - 1) * spacing);
  MatrixXd hankel(columns + 1, rows);
  for (int row = 0; row < rows; ++row) {
    hankel.col(row) = Eigen::Map<const Eigen::VectorXd>(&signal.values[row * spacing], columns + 1);
  }
  const MatrixXd now = hankel.topRows(columns).transpose() * hankel.topRows(columns);
  const MatrixXd next = hankel.bottomRows(columns).transpose() * hankel.topRows(columns);
  for (const auto& poles : pencil_poles(now.data(), next.data(), rows, {2, kMostModes}))
    add_pole_pairs(found, poles);
}

// A measured response has more modes than a pencil resolves; its spectral peaks stand in for them.
void add_periodogram_poles(std::vector<Coefficients>& found, const Signal& signal) {
  for (int decay = 2; decay <= 4 * signal.size(); decay *= 2) {
    const double radius = std::exp(-1.0 / decay);
    Signal damped = window(signal, {0, std::min(signal.size(), 4 * decay) - 1});
    double envelope = 1;
    for (double& value : damped.values) value *= envelope *= radius;
    const int length = transform_length(2 * damped.size());
    const Spectrum spectrum = transform(damped, length);
    const auto peak =
        std::ranges::max_element(spectrum, {}, [](Pole bin) { return std::norm(bin); });
    const double bin = std::clamp(double(peak - spectrum.begin()), 0.25, 0.5 * length - 0.25);
    const Pole pole = std::polar(radius, 2 * std::numbers::pi * bin / length);
    found.push_back(with_poles(pole, std::conj(pole)));
  }
}

// Sets the numerator by least squares from sample `first` on.
Resonance fit_numerator(const Coefficients& poles, const std::vector<double>& samples, int first,
                        bool may_end_early) {
  // A small charge on the unknown samples rules out poles that would have to start huge.
  constexpr double kChargeOnUnknown = 1e-4, kDecayed = 1e-20, kWorthwhile = 1.002;
  const int width = int(samples.size());
  double now = 1, before = 0, uu = 0, uv = 0, vv = 0, us = 0, vs = 0;
  const auto solved = [&](int length) {
    const double ridge = 1e-12 * uu, determinant = (uu + ridge) * (vv + ridge) - uv * uv;
    const double b0 = ((vv + ridge) * us - uv * vs) / determinant;
    const double b1 = ((uu + ridge) * vs - uv * us) / determinant;
    return Resonance{{b0, b1, poles.a1, poles.a2}, length, b0 * us + b1 * vs};
  };
  Resonance early;
  for (int n = 0; n < width && std::abs(now) + std::abs(before) > kDecayed; ++n) {
    const double weight = n < first ? kChargeOnUnknown : 1;
    uu += weight * now * now, uv += weight * now * before, vv += weight * before * before;
    us += now * samples[n], vs += before * samples[n];
    before = std::exchange(now, poles.a1 * now + poles.a2 * before);
    if (!may_end_early || n == 0) continue;
    if (const Resonance here = solved(n + 1); here.energy > early.energy) early = here;
  }
  const Resonance whole = solved(width);
  return early.energy > kWorthwhile * whole.energy ? early : whole;
}

}  // namespace

Resonance strongest_resonance(const std::vector<double>& samples, bool may_end_early) {
  double peak = 0;
  for (const double sample : samples) peak = std::max(peak, std::abs(sample));
  Resonance best = {{0, 0, 0.5, -0.25}, int(samples.size())};
  if (peak == 0) return best;
  const auto known =
      std::ranges::find_if(samples, [&](double s) { return std::abs(s) > 1e-7 * peak; });
  const Signal signal = scaled({0, 1, {known, samples.end()}}, 1 / peak);
  std::vector<Coefficients> candidates;
  add_periodogram_poles(candidates, signal);
  constexpr int kRows = 28;
  // An abrupt end is no sum of modes, so pencils also look at the first third alone.
  for (const int length : {signal.size(), may_end_early ? signal.size() / 3 : 0}) {
    const int rows = std::min(kRows, length / 2);
    for (int spacing = 1; rows >= 2 && spacing * rows * 2 <= length; spacing = 4 * spacing + 1) {
      add_pencil_poles(candidates, window(signal, {0, length - 1}), rows, spacing);
    }
  }
  for (const Coefficients& poles : candidates) {
    const Resonance fitted =
        fit_numerator(poles, samples, int(known - samples.begin()), may_end_early);
    if (fitted.energy > best.energy) best = fitted;
  }
  return best;
}

}  // namespace ff
