#include "dsp/fourier.h"

#include <fftw3.h>

#include <array>
#include <map>
#include <mutex>

namespace ff {
namespace {

fftw_complex* as_bins(HalfSpectrum& spectrum) {
  return reinterpret_cast<fftw_complex*>(spectrum.data());
}

// Planning takes milliseconds, far longer than most transforms here, so plans are kept. Only one
// thread may plan, but many may run a plan, on any arrays that are aligned like its own.
// FFTW_ESTIMATE neither times nor touches the arrays.
fftw_plan plan_for(int direction, int width, int height, double* values, fftw_complex* bins) {
  static std::mutex mutex;
  static auto& plans = *new std::map<std::array<int, 5>, fftw_plan>;  // in use until the exit
  const std::lock_guard lock(mutex);
  fftw_plan& plan =
      plans[{direction, width, height, fftw_alignment_of(values), fftw_alignment_of(*bins)}];
  if (plan == nullptr) {
    plan = direction == FFTW_FORWARD
               ? fftw_plan_dft_r2c_2d(height, width, values, bins, FFTW_ESTIMATE)
               : fftw_plan_dft_c2r_2d(height, width, bins, values, FFTW_ESTIMATE);
  }
  return plan;
}

}  // namespace

HalfSpectrum transform(const Grid& grid) {
  HalfSpectrum spectrum(std::size_t(grid.width / 2 + 1) * grid.height);
  // A real-to-complex transform leaves its input alone.
  auto* values = const_cast<double*>(grid.values.data());
  fftw_complex* bins = as_bins(spectrum);
  fftw_execute_dft_r2c(plan_for(FFTW_FORWARD, grid.width, grid.height, values, bins), values, bins);
  return spectrum;
}

// The spectrum is a copy, since a complex-to-real transform destroys its input.
Grid inverse_transform(HalfSpectrum spectrum, int width, int height) {
  Grid grid = {width, height, std::vector<double>(std::size_t(width) * height)};
  double* values = grid.values.data();
  fftw_complex* bins = as_bins(spectrum);
  fftw_execute_dft_c2r(plan_for(FFTW_BACKWARD, width, height, values, bins), bins, values);
  const double scale = 1 / double(grid.values.size());
  for (double& value : grid.values) value *= scale;
  return grid;
}

std::vector<std::complex<double>> fourier(std::span<const double> values, int size) {
  Grid period = {size, 1, std::vector<double>(size)};
  for (std::size_t n = 0; n < values.size(); ++n) period.values[n % size] += values[n];
  HalfSpectrum bins = transform(period);
  bins.resize(size);
  for (int k = size / 2 + 1; k < size; ++k) bins[k] = std::conj(bins[size - k]);
  return bins;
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
