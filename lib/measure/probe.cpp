#include "measure/probe.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <mutex>
#include <random>

#include "dsp/fourier.h"

namespace ff {
namespace {

constexpr int kMostSamples = 1 << 22;

// A multirate design adds frequencies that alias together, and their random phases only average
// out if the pass band holds many bins. So the period is several times the filter's width.
Shape probe_shape(const Shape& filter) {
  const auto side = [](int wanted, int least) {
    return int(std::bit_ceil(unsigned(std::clamp(wanted, least, kMostSamples))));
  };
  if (filter.dims == 1) return {1, side(128 * filter.width, 1 << 16), 1};
  Shape shape = {2, side(5 * filter.width, 256), side(5 * filter.height, 256)};
  while (std::int64_t{shape.width} * shape.height > kMostSamples) {
    const bool more_to_spare = shape.width / filter.width > shape.height / filter.height;
    (more_to_spare ? shape.width : shape.height) /= 2;
  }
  return shape;
}

Grid flat_noise(const Shape& shape) {
  const std::size_t count = std::size_t(shape.width) * shape.height;
  HalfSpectrum spectrum;
  {
    std::mt19937 random(1);
    Grid white = {shape.width, shape.height, std::vector<double>(count)};
    for (double& value : white.values) value = std::int32_t(random());
    spectrum = transform(white);
  }
  const double magnitude = std::sqrt(double(count) / 12);
  for (auto& bin : spectrum) bin *= magnitude / std::sqrt(std::norm(bin));
  Grid noise = inverse_transform(std::move(spectrum), shape.width, shape.height);
  constexpr double kSteps = 1 << 22;
  for (double& value : noise.values) value = std::nearbyint(value * kSteps) / kSteps;
  return noise;
}

Probe make_probe(const Target& target) {
  const Shape& filter = target.shape;
  const Grid noise = flat_noise(probe_shape(filter));
  // An image filter is centred, and a stream starts at tap 0.
  const int x0 = filter.dims == 2 ? -((filter.width - 1) / 2) : 0, y0 = -((filter.height - 1) / 2);
  Grid exact = convolve_periodic(noise, target.taps, x0, y0);
  return {{noise.values.begin(), noise.values.end()}, std::move(exact)};
}

}  // namespace

std::shared_ptr<const Probe> probe_for(const std::shared_ptr<const Target>& target) {
  static std::mutex mutex;
  static std::shared_ptr<const Target> last_target;
  static std::shared_ptr<const Probe> last_probe;
  const std::lock_guard lock(mutex);
  if (target != last_target) {
    last_target.reset();
    last_probe.reset();
    last_probe = std::make_shared<const Probe>(make_probe(*target));
    last_target = target;
  }
  return last_probe;
}

}  // namespace ff
