#include "conv/image/plan/resampler.h"

#include <algorithm>
#include <cmath>

#include "conv/plan/prefilter.h"

namespace ffconv::image {
namespace {

Vector phase_sums(const std::vector<float>& taps, int factor) {
  Vector sums(factor);
  for (std::size_t t = 0; t < taps.size(); ++t) sums[t % factor] += taps[t];
  return sums;
}

// Each tap takes a share of its phase's excess, by its size.
void level(std::vector<float>& taps, int factor) {
  const Vector sums = phase_sums(taps, factor);
  const double mean = sum_of(sums) / factor;
  Vector sizes(factor, 1e-30);
  for (std::size_t t = 0; t < taps.size(); ++t) sizes[t % factor] += std::abs(taps[t]);
  for (std::size_t t = 0; t < taps.size(); ++t)
    taps[t] += float((mean - sums[t % factor]) * std::abs(taps[t]) / sizes[t % factor]);
}

Vector normal_lags(const Vector& lags, int factor) {
  // Stands for the rounding of floats, which a core with large taps would amplify.
  constexpr double kRidge = 1e-13;
  const int depth = int(lags.size()) / factor;
  Vector sums(2 * depth - 1);
  for (int a = 1 - depth; a < depth; ++a) {
    for (int b = -a; b < depth; ++b)
      sums[a + b] += lags[std::abs(a) * factor] * lags[std::abs(b) * factor] / factor;
  }
  if (factor > 1) sums[0] *= 1 + kRidge;
  return sums;
}

}  // namespace

std::vector<Resampler> resamplers_for(const Spectrum& spectrum, double budget, int most_factor,
                                      bool powers_of_two, bool keep_level) {
  constexpr int kFactors[] = {64, 48, 32, 24, 20, 16, 14, 12, 10, 8, 7, 6, 5, 4, 3, 2};
  constexpr int kDeepest = 8, kLongest = 256, kEnoughFactors = 5;
  std::vector<Resampler> found(1);
  int factors = 0, shallowest = 3;
  for (const int factor : kFactors) {
    if (factor > most_factor || (powers_of_two && (factor & (factor - 1)) != 0)) continue;
    const Spectrum kept = surviving(spectrum, factor);
    const double spare = budget - kept.lost;
    double power = 0;
    for (const Line& line : kept.lines) power += line.power;
    if (spare <= 0 || power <= 0) continue;
    const std::size_t before = found.size();
    // A smaller factor seldom saves more than two taps a phase.
    for (int depth = std::max(2, shallowest - 2); depth <= kDeepest && depth * factor <= kLongest;
         ++depth) {
      Prefilter prefilter = design_prefilter(kept, factor, depth * factor, spare / power);
      const double share = prefilter.error / spare;
      if (!(share < 1)) {
        depth += share > 1e3 ? 1 : 0;
        continue;
      }
      if (found.size() == before) shallowest = depth;
      if (keep_level) level(prefilter.taps, factor);
      found.push_back({factor, std::move(prefilter.taps), kept.lost + prefilter.error});
      if (share < 0.1 || found.size() == before + 3) break;
    }
    if (found.size() > before && (++factors >= kEnoughFactors && shallowest <= 3)) break;
  }
  return found;
}

AxisProblem::AxisProblem(const Resampler& resampler, int size, int middle)
    : resampler_(resampler),
      lags_(autocorrelation(resampler.taps)),
      reach_(int(lags_.size()) - 1),
      first_centre_(middle - (middle + reach_) / resampler.factor * resampler.factor),
      count_((size - 1 + reach_ - first_centre_) / resampler.factor + 1),
      matrix_(normal_lags(lags_, resampler.factor), count_) {
  const Vector sums = phase_sums(resampler.taps, resampler.factor);
  const double whole = sum_of(sums);
  mean_gain = whole * whole / resampler.factor;
  least_gain = whole * *std::min_element(sums.begin(), sums.end());
  most_gain = whole * *std::max_element(sums.begin(), sums.end());
}

Matrix AxisProblem::project(const Matrix& taps) const {
  const int factor = resampler_.factor;
  Matrix sums(taps.width, count_);
  for (int j = 0; j < count_; ++j) {
    const int centre = first_centre_ + j * factor;
    for (int d = std::max(0, centre - reach_); d <= std::min(taps.height - 1, centre + reach_); ++d)
      add_scaled(sums[j], lags_[std::abs(d - centre)] / factor, taps[d], taps.width);
  }
  return sums;
}

AxisDesign AxisProblem::design(int first, int origin) const {
  const auto [factor, depth] = rate();
  AxisDesign axis = {
      factor, origin + first_centre_ + (first - depth + 1) * factor, resampler_.taps, {}};
  for (int phase = 0; phase < factor; ++phase) {
    for (int k = depth - 1; k >= 0; --k)
      axis.interpolator.push_back(resampler_.taps[k * factor + phase]);
  }
  return axis;
}

}  // namespace ffconv::image
