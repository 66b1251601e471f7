#include "search/predict/axis_model.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "design/towers.h"
#include "dsp/taps.h"
#include "search/predict/leakage.h"

namespace ff::search {
namespace {

std::vector<double> squares(std::vector<double> values) {
  for (double& value : values) value *= value;
  return values;
}

// Between taps, energy that dies away is best interpolated geometrically.
double sample(const std::vector<double>& sums, double position) {
  position = std::clamp(position, 0.0, double(sums.size() - 1));
  const double part = position - std::floor(position), low = sums[std::size_t(position)];
  if (part == 0) return low;
  return std::pow(low, 1 - part) * std::pow(sums[std::size_t(position) + 1], part);
}

}  // namespace

Stage stage_of(const Resample& op) {
  return {op.factor, width(op.prefilter, op.factor), width(op.interpolator, op.factor)};
}

int total_factor(const Stages& stages) {
  int factor = 1;
  for (const Stage& stage : stages) factor *= stage.factor;
  return factor;
}

int support_width(const Stages& stages, int core) {
  for (auto stage = stages.rbegin(); stage != stages.rend(); ++stage) {
    core = (core - 1) * stage->factor + stage->prefilter + stage->interpolator - 1;
  }
  return core;
}

double useful_width(const Stages& stages, int core) {
  constexpr double kUsefulShare = 0.25;  // of the filters' widths beyond one tap a phase
  double width = core;
  for (auto stage = stages.rbegin(); stage != stages.rend(); ++stage) {
    width = width * stage->factor +
            kUsefulShare * (stage->prefilter + stage->interpolator - 2 * stage->factor);
  }
  return width;
}

AxisModel::AxisModel(Spectrum spectrum, const std::vector<double>& profile, double unit)
    : spectrum_(std::move(spectrum)),
      before_(profile.size() + 1),
      from_(profile.size() + 1),
      peak_(int(std::ranges::max_element(profile) - profile.begin())) {
  for (double& bin : spectrum_) bin /= unit;
  for (int n = 0; n < taps(); ++n) before_[n + 1] = before_[n] + profile[n] / unit;
  for (int n = taps() - 1; n >= 0; --n) from_[n] = from_[n + 1] + profile[n] / unit;
}

AxisModel::AxisModel(const std::vector<double>& taps, double unit)
    : AxisModel(energy_spectrum(taps), squares(taps), unit) {}

double AxisModel::floor(int factor) {
  const auto [place, is_new] = floors_.try_emplace(factor);
  if (is_new) place->second = aliasing_floor(spectrum_, factor);
  return place->second;
}

double AxisModel::leakage(int above, int factor, int width) {
  // Past this factor only the number of taps a phase matters, and the smaller problem is quicker.
  constexpr int kLargestSolved = 16, kWidestSolved = 256;
  if (factor > kLargestSolved) {
    const int excess = factor / kLargestSolved;
    return leakage(above * excess, kLargestSolved, std::max(1, width / excess));
  }
  const auto [place, is_new] = leakages_.try_emplace({above, factor, width});
  if (is_new) {
    place->second = least_leakage(folded(spectrum_, above), factor, std::min(width, kWidestSolved));
  }
  return place->second;
}

double AxisModel::outside(double first, double last) const {
  return std::min(energy(), sample(before_, first) + sample(from_, last + 1));
}

Span AxisModel::window(double error) const {
  Span best = {0, taps() - 1};
  for (const double share : {0.5, 0.1, 0.9, 0.001, 0.999}) {
    const int first = std::min(
        taps() - 1, int(std::ranges::upper_bound(before_, share * error) - before_.begin()) - 1);
    const auto end = std::ranges::lower_bound(from_, error - before_[first], std::greater());
    const Span span = {first, std::max(first, int(end - from_.begin()) - 1)};
    if (span.width() < best.width()) best = span;
  }
  return best;
}

Span AxisModel::best_span(int width) const {
  int best = 0;
  for (int first = 1; first + width <= taps(); ++first) {
    if (before_[first] + from_[first + width] < before_[best] + from_[best + width]) best = first;
  }
  return {best, best + width - 1};
}

int AxisModel::best_start(const Stages& stages, int width) {
  const int core = 1 + (width - support_width(stages, 1)) / total_factor(stages);
  const int skirt = std::max(0, int(width - useful_width(stages, core)) / 2);
  const int useful = width - 2 * skirt;
  if (useful >= taps()) return floor_div(taps() - width, 2);
  const auto [place, is_new] = best_starts_.try_emplace(useful);
  if (is_new) place->second = best_span(useful).first;
  return place->second - skirt;
}

double AxisModel::resampling_error(const Stages& stages) {
  double leaked = 0;
  int above = 1;
  for (const Stage& stage : stages) {
    leaked += leakage(above, stage.factor, stage.prefilter) +
              leakage(above, stage.factor, stage.interpolator);
    above *= stage.factor;
  }
  return floor(above) + leaked;
}

double AxisModel::error(const Stages& stages, Span support) {
  const int above = total_factor(stages);
  const double lost = resampling_error(stages), leaked = std::max(0.0, lost - floor(above));
  const int core = 1 + (support.width() - support_width(stages, 1)) / above;
  const double skirt = (support.width() - useful_width(stages, core)) / 2;
  double cut = outside(support.first + skirt, support.last - skirt);
  // Lopsided filters move the useful part towards one end, and leak more.
  for (const double shift : {-skirt / 2, skirt / 2}) {
    cut = std::min(
        cut, 2 * leaked + outside(support.first + skirt + shift, support.last - skirt + shift));
  }
  // Leakage is least only if the core can undo the filters, which it cannot within their length of
  // either end. The form of this term is taken from fits.
  constexpr double kCramping = 0.08, kCrampingPower = 0.25;
  const double reach = support_width(stages, 1) - above;
  const double cramped = stages.empty() ? 0 : outside(support.first + reach, support.last - reach);
  return lost + cut +
         kCramping * std::pow(cramped, kCrampingPower) * std::pow(lost, 1 - kCrampingPower);
}

}  // namespace ff::search
