#include "fit/model/fourier.h"

#include <bit>

#include "dsp/eigen.h"
#include "dsp/taps.h"
// After dsp/eigen.h, which sets the warnings.
#include <unsupported/Eigen/FFT>

namespace ff {
namespace {

// Most fits take milliseconds, which is less than FFTW's planner needs to start.
Eigen::FFT<double>& transformer() {
  thread_local Eigen::FFT<double> fft({}, Eigen::FFT<double>::HalfSpectrum);
  return fft;
}

}  // namespace

int transform_length(int samples) { return int(std::bit_ceil(unsigned(std::max(samples, 8)))); }

Spectrum transform(const Signal& signal, int length) {
  std::vector<double> period(length);
  for (int i = 0; i < signal.size(); ++i)
    period[signal.index(i) & (length - 1)] += signal.values[i];
  Spectrum spectrum(length / 2 + 1);
  transformer().fwd(spectrum.data(), period.data(), length);
  return spectrum;
}

std::vector<double> inverse_transform(const Spectrum& spectrum) {
  std::vector<double> period(2 * (spectrum.size() - 1));
  transformer().inv(period.data(), spectrum.data(), std::ssize(period));
  return period;
}

Signal unwrapped(const std::vector<double>& period, Span span) {
  Signal signal = {span.first, 1, std::vector<double>(span.width())};
  for (int i = 0; i < signal.size(); ++i) {
    signal.values[i] = period[floor_mod(span.first + i, int(period.size()))];
  }
  return signal;
}

}  // namespace ff
