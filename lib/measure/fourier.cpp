#include "measure/fourier.h"

#include <fftw3.h>

#include <mutex>

namespace ff {
namespace {

template <class MakePlan>
void run_once(const MakePlan& make_plan) {
  static std::mutex planner_mutex;
  std::unique_lock lock(planner_mutex);
  fftw_plan plan = make_plan();
  lock.unlock();
  fftw_execute(plan);
  lock.lock();
  fftw_destroy_plan(plan);
}

fftw_complex* bins(HalfSpectrum& spectrum) {
  return reinterpret_cast<fftw_complex*>(spectrum.data());
}

}  // namespace

HalfSpectrum transform(const Grid& grid) {
  HalfSpectrum spectrum(std::size_t(grid.width / 2 + 1) * grid.height);
  // A real-to-complex transform leaves its input alone.
  auto* values = const_cast<double*>(grid.values.data());
  run_once([&] {
    return fftw_plan_dft_r2c_2d(grid.height, grid.width, values, bins(spectrum), FFTW_ESTIMATE);
  });
  return spectrum;
}

Grid inverse_transform(HalfSpectrum spectrum, int width, int height) {
  Grid grid = {width, height, std::vector<double>(std::size_t(width) * height)};
  run_once([&] {
    return fftw_plan_dft_c2r_2d(height, width, bins(spectrum), grid.values.data(), FFTW_ESTIMATE);
  });
  const double scale = 1 / double(grid.values.size());
  for (double& value : grid.values) value *= scale;
  return grid;
}

Grid wrapped(const Grid& values, int x0, int y0, int width, int height) {
  Grid period = {width, height, std::vector<double>(std::size_t(width) * height)};
  for (int y = 0; y < values.height; ++y) {
    const int row = floor_mod(y0 + y, height);
    for (int x = 0; x < values.width; ++x) {
      period.at(floor_mod(x0 + x, width), row) += values.at(x, y);
    }
  }
  return period;
}

Grid convolve_periodic(const Grid& period, const Grid& taps, int x0, int y0) {
  HalfSpectrum product = transform(wrapped(taps, x0, y0, period.width, period.height));
  {
    const HalfSpectrum input = transform(period);
    for (std::size_t i = 0; i < product.size(); ++i) product[i] *= input[i];
  }
  return inverse_transform(std::move(product), period.width, period.height);
}

}  // namespace ff
