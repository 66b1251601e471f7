#include "target/read/sample_rate.h"

#include <soxr.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>

#include "base/error.h"
#include "base/limits.h"
#include "target/read/file_taps.h"

namespace ff {
namespace {

// Zeros enough to hold the converter's ringing. A whole number of samples at both rates keeps the
// timing exact; where that is too many, it may shift by half a sample.
int padding(double from, double to, std::size_t channels) {
  constexpr double kRinging = 256;  // samples at the lower rate
  const long period = std::lround(from) / std::gcd(std::lround(from), std::lround(to));
  const double needed = std::ceil(kRinging * std::max(1.0, from / to));
  const double aligned = std::ceil(needed / double(period)) * double(period);
  const double longer = aligned * std::max(1.0, to / from);
  return int(longer <= limits::kTaps && longer * double(channels) <= limits::kKernelArea ? aligned
                                                                                         : needed);
}

// Of the response's norm. A higher rate spreads the same ringing over more and smaller taps.
double audible_ringing(double ratio) {
  constexpr double kUsual = 2e-3, kUsualRatio = 4.5;
  return ratio <= kUsualRatio ? kUsual : kUsual / std::sqrt(ratio);
}

std::vector<double> converted(const std::vector<double>& taps, int zeros, double from, double to) {
  std::vector<double> in(taps.size() + std::size_t(2) * zeros);
  // Each tap stands for a shorter or longer time now.
  std::ranges::transform(taps, in.begin() + zeros, [&](double tap) { return tap * from / to; });
  std::vector<double> out(std::size_t(std::ceil(double(in.size()) * to / from)));
  const soxr_io_spec_t types = soxr_io_spec(SOXR_FLOAT64_I, SOXR_FLOAT64_I);
  const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_VHQ, 0);
  // libsoxr sets up its shared FFT tables, and the lock on them, with no lock held. Several
  // plug-ins may load their responses at once.
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  if (const soxr_error_t fault =
          soxr_oneshot(from, to, 1, in.data(), in.size(), nullptr, out.data(), out.size(), nullptr,
                       &types, &quality, nullptr)) {
    throw Error(std::string("cannot convert the sample rate: ") + fault);
  }
  return out;
}

}  // namespace

int convert_rate(std::vector<Grid>& channels, double from, double to, bool as_released) {
  constexpr int kMostRatio = 256;
  const double ringing = audible_ringing(as_released ? 1 : to / from);
  if (std::max(from / to, to / from) > kMostRatio) {
    throw Error("--rate may change the rate by a factor of " + std::to_string(kMostRatio) +
                " at most");
  }
  const int zeros = padding(from, to, channels.size());
  const auto length = std::size_t(std::ceil(channels.front().width * to / from));
  check_tap_count(length, channels.size());
  const auto on_time = std::size_t(std::llround(zeros * to / from));
  std::size_t first = on_time, end = first + length;
  check_tap_count(std::max<std::size_t>(first, zeros), channels.size());
  for (Grid& taps : channels) {
    std::vector<double>& values = taps.values;
    values = converted(values, zeros, from, to);
    const double norm =
        std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0));
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!(std::abs(values[i]) > ringing * norm)) continue;
      first = std::min(first, i);
      end = std::max(end, i + 1);
    }
  }
  check_tap_count(end - first, channels.size());
  for (Grid& taps : channels) {
    taps.values.resize(end);
    taps.values.erase(taps.values.begin(), taps.values.begin() + std::ptrdiff_t(first));
    taps.width = int(end - first);
  }
  return int(on_time - first);
}

}  // namespace ff
