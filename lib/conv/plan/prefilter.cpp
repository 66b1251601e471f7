// At a line, let P be the prefilter's response and G the sum of P^2 over the line's aliasing set.
// The best core then loses 1 - (P^2 / G)^2 of the line's power. With each line weighted by 1 / G,
// the least loss is a generalised eigenvector: power kept, against power that aliases.
#include "conv/plan/prefilter.h"

#include <algorithm>
#include <cmath>

#include "conv/plan/sums.h"

namespace ffconv {
namespace {

using Vector = std::vector<double>;

// Further rounds of weighting change the error by hundredths of a decibel.
constexpr int kRounds = 2;
// White noise of this share of the tolerance keeps the gain small where no line asks for any.
constexpr double kRidge = 0.01;

// Neighbours as one, so that about `count` lines are left.
std::vector<Line> coarser(const Spectrum& spectrum, int count) {
  const int joined = int(spectrum.lines.size()) / count;
  const double reach = spectrum.spacing * (joined + 0.5);
  std::vector<Line> lines;
  double first = 0;
  for (const Line& line : spectrum.lines) {
    if (lines.empty() || std::abs(line.frequency - first) > reach)
      lines.push_back({0, 0}), first = line.frequency;
    lines.back().frequency += line.frequency * line.power, lines.back().power += line.power;
  }
  for (Line& line : lines) line.frequency /= line.power;
  return lines;
}

// A positive definite matrix, as its Cholesky factor.
class Cholesky {
 public:
  template <class Entry>
  Cholesky(int size, const Entry& entry) : size_(size), rows_(std::size_t(size) * size) {
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j <= i; ++j) {
        const double rest = entry(i, j) - dot(row(i), row(j), j);
        row(i)[j] = j < i ? rest * row(j)[j] : 1 / std::sqrt(std::max(rest, 1e-16 * entry(i, i)));
      }
    }
  }

  void solve(Vector& x) {
    for (int i = 0; i < size_; ++i) x[i] = (x[i] - dot(row(i), x.data(), i)) * row(i)[i];
    for (int i = size_ - 1; i >= 0; --i) {
      const double value = x[i] *= row(i)[i];
      for (int j = 0; j < i; ++j) x[j] -= row(i)[j] * value;
    }
  }

 private:
  double* row(int index) { return &rows_[std::size_t(index) * size_]; }

  int size_;
  Vector rows_;  // with the reciprocals on the diagonal
};

class Designer {
 public:
  Designer(const Spectrum& spectrum, int factor, int width, double tolerance)
      : lines_(coarser(spectrum, 24 + 2 * width / factor)),
        factor_(factor),
        width_(width),
        tolerance_(tolerance),
        cosines_(lines_.size() * width) {
    for (std::size_t i = 0; i < lines_.size(); ++i)
      fill_wave(lines_[i].frequency, 0, width, &cosines_[i * width]);
  }

  // `sign` is 1 for even taps and -1 for odd ones.
  Prefilter design(int sign) const {
    const int half = (width_ + (sign > 0 ? 1 : 0)) / 2, count = int(lines_.size());
    Vector waves(std::size_t(count) * half), weights(count), gains(count, 1);
    for (int i = 0; i < count; ++i) {
      const double phase = -lines_[i].frequency * (width_ - 1) / 2 - (sign > 0 ? 0 : kPi / 2);
      fill_wave(lines_[i].frequency, phase, half, &waves[std::size_t(i) * half]);
      weights[i] = lines_[i].power;
    }
    Prefilter best = {{}, INFINITY};
    for (int round = 0; round < kRounds; ++round) {
      Cholesky aliasing = aliasing_matrix(weights, sign, half);
      Vector first_half(half);
      for (int step = 0; step < (round == 0 ? 4 : 2); ++step) {
        std::fill(first_half.begin(), first_half.end(), 0.0);
        for (int i = 0; i < count; ++i) {
          const double pull = weights[i] * gains[i];
          for (int n = 0; n < half; ++n) first_half[n] += pull * waves[std::size_t(i) * half + n];
        }
        aliasing.solve(first_half);
        const double scale = 1 / std::sqrt(energy_of(first_half.data(), half));
        for (double& tap : first_half) tap *= scale;
        for (int i = 0; i < count; ++i)
          gains[i] = 2 * dot(first_half.data(), &waves[std::size_t(i) * half], half);
      }
      Vector taps(width_);
      for (int n = 0; n < half; ++n)
        taps[n] += first_half[n], taps[width_ - 1 - n] += sign * first_half[n];
      const double error = reweigh(taps, gains, weights);
      if (!(error < best.error)) continue;
      const double scale = 1 / std::sqrt(energy_of(taps.data(), width_));
      best.error = error, best.taps.resize(width_);
      for (int n = 0; n < width_; ++n) best.taps[n] = float(taps[n] * scale);
    }
    return best;
  }

 private:
  // cos(phase + n frequency)
  static void fill_wave(double frequency, double phase, int count, double* wave) {
    const double step_cos = std::cos(frequency), step_sin = std::sin(frequency);
    double cos = std::cos(phase), sin = std::sin(phase);
    for (int n = 0; n < count; ++n) {
      wave[n] = cos;
      cos = cos * step_cos - sin * step_sin, sin = wave[n] * step_sin + sin * step_cos;
    }
  }

  // The weighted power at every alias of the lines, as a form in the first half of the taps.
  Cholesky aliasing_matrix(const Vector& weights, int sign, int half) const {
    Vector lags(width_);
    for (std::size_t i = 0; i < lines_.size(); ++i)
      for (int lag = 0; lag < width_; ++lag) lags[lag] += weights[i] * cosines_[i * width_ + lag];
    const double ridge = lags[0] * factor_ * std::max(kRidge * tolerance_, 1e-14);
    for (int lag = 0; lag < width_; ++lag) lags[lag] *= lag % factor_ == 0 ? factor_ - 1 : -1;
    lags[0] += ridge;
    return {half, [&](int i, int j) { return lags[i - j] + sign * lags[width_ - 1 - i - j]; }};
  }

  // Returns the power that these taps lose, and sets the next round's weights.
  double reweigh(const Vector& taps, const Vector& gains, Vector& weights) const {
    const Vector lags = autocorrelation(taps, factor_);
    double error = 0;
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      double all = -lags[0];
      for (std::size_t k = 0; k < lags.size(); ++k)
        all += 2 * lags[k] * cosines_[i * width_ + k * factor_];
      all = std::max(all, 1e-6 * lags[0]) * factor_;
      const double kept = std::min(gains[i] * gains[i] / all, 1.0);
      error += lines_[i].power * (1 - kept * kept);
      weights[i] = lines_[i].power / all;
    }
    return error;
  }

  std::vector<Line> lines_;
  int factor_, width_;
  double tolerance_;
  Vector cosines_;  // by line and lag
};

}  // namespace

Prefilter design_prefilter(const Spectrum& spectrum, int factor, int width, double tolerance) {
  const Designer designer(spectrum, factor, width, tolerance);
  // Odd taps pass nothing at zero frequency, so a target that is strongest near it has no use for
  // them.
  const auto strongest =
      std::max_element(spectrum.lines.begin(), spectrum.lines.end(),
                       [](const Line& a, const Line& b) { return a.power < b.power; });
  Prefilter even = designer.design(1);
  if (strongest == spectrum.lines.end() || strongest->frequency * factor < kPi) return even;
  Prefilter odd = designer.design(-1);
  return odd.error < even.error ? odd : even;
}

}  // namespace ffconv
