#include "design/towers.h"

#include "dsp/taps.h"

namespace ff {
namespace {

std::vector<double> taps_of(const RateFilter& filter, int factor, double tower_gain) {
  if (const auto* free = std::get_if<FreeFilter>(&filter)) return free->taps;
  std::vector<double> taps = tower_taps(std::get<Tower>(filter), factor);
  for (double& tap : taps) tap *= tower_gain;
  return taps;
}

}  // namespace

std::vector<double> tower_level(const Tower& tower, int level) {
  double c = tower.cos_omega;
  for (int i = 0; i < level; ++i) c = 2 * c * c - 1;
  std::vector<double> taps = tower.order % 2 == 1 ? std::vector{0.5, 0.5} : std::vector{1.0};
  for (int i = 0; i < tower.order / 2; ++i) taps = convolve(taps, std::vector{0.25, c / 2, 0.25});
  return taps;
}

std::vector<double> tower_taps(const Tower& tower, int factor) {
  std::vector<double> taps = {1};
  for (int level = 0; 1 << level < factor; ++level) {
    taps = convolve(dilate(tower_level(tower, level), 1 << level), taps);
  }
  return taps;
}

int width(const RateFilter& filter, int factor) {
  if (const auto* free = std::get_if<FreeFilter>(&filter)) return free->width;
  return std::get<Tower>(filter).order * (factor - 1) + 1;
}

std::vector<double> prefilter_taps(const Resample& resample) {
  return taps_of(resample.prefilter, resample.factor, 1);
}

std::vector<double> interpolator_taps(const Resample& resample) {
  return taps_of(resample.interpolator, resample.factor, resample.factor);
}

std::vector<double> interpolator_taps(const Stride& stride) {
  return taps_of(stride.tower, stride.factor, stride.factor);
}

}  // namespace ff
