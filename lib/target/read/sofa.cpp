#include "target/read/sofa.h"

#include <mysofa.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numbers>

#include "base/descriptor.h"
#include "base/error.h"
#include "base/limits.h"

namespace ff {
namespace {

using std::to_string;

// Azimuth runs anticlockwise from the front, and both are in degrees.
int nearest_measurement(MYSOFA_HRTF& set, double azimuth, double elevation) {
  if (set.SourcePosition.elements != std::size_t(3) * set.M) {
    throw Error("the file has no direction for each measurement: pick one with --index");
  }
  mysofa_tocartesian(&set);
  const double around = azimuth * std::numbers::pi / 180, up = elevation * std::numbers::pi / 180;
  const double x = std::cos(around) * std::cos(up), y = std::sin(around) * std::cos(up);
  int nearest = 0;
  double least = INFINITY;
  for (unsigned m = 0; m < set.M; ++m) {
    const float* source = set.SourcePosition.values + std::size_t(3) * m;
    const double radius = std::hypot(source[0], source[1], source[2]);
    const double distance = std::hypot(source[0] / radius - x, source[1] / radius - y,
                                       source[2] / radius - std::sin(up));
    constexpr double kTie = 1e-6;  // the positions are float32
    if (distance < least - kTie) {
      least = distance;
      nearest = int(m);
    }
  }
  return nearest;
}

int chosen_measurement(MYSOFA_HRTF& set, const ReadOptions& options) {
  if (options.azimuth || options.elevation) {
    return nearest_measurement(set, options.azimuth.value_or(0), options.elevation.value_or(0));
  }
  if (!options.index && set.M > 1) {
    throw Error("the file has " + to_string(set.M) +
                " measurements: pick one with --index, or with --azimuth and --elevation");
  }
  const int index = options.index.value_or(0);
  if (unsigned(index) >= set.M) throw Error("--index must be from 0 to " + to_string(set.M - 1));
  return index;
}

// SOFA gives some values once for all measurements, and some for each.
int delay_of(const MYSOFA_HRTF& set, std::size_t measurement, std::size_t receiver) {
  if (set.DataDelay.elements == 0) return 0;
  const double delay =
      set.DataDelay.values[(measurement * set.R + receiver) % set.DataDelay.elements];
  if (!(delay >= 0 && delay <= limits::kTaps)) throw Error("Data.Delay is out of range");
  return int(std::lround(delay));
}

}  // namespace

bool is_sofa(std::string_view bytes) { return bytes.starts_with("\x89HDF"); }

FileTaps read_sofa(std::string_view bytes, const ReadOptions& options) {
  // By name: the library's reader for memory runs past the end of a truncated file.
  const Descriptor copy = Descriptor::holding(bytes);
  int fault = MYSOFA_OK;
  const std::unique_ptr<MYSOFA_HRTF, void (*)(MYSOFA_HRTF*)> set(
      mysofa_load(("/proc/self/fd/" + to_string(copy.number())).c_str(), &fault), mysofa_free);
  if (!set || fault != MYSOFA_OK) {
    throw Error("the file is truncated, or not SOFA that libmysofa reads (its error " +
                to_string(fault) + ")");
  }
  check_tap_count(set->N, set->R);
  if (set->DataIR.elements == 0 || set->DataSamplingRate.elements == 0 ||
      set->DataIR.elements != std::size_t(set->M) * set->R * set->N) {
    throw Error("the SOFA file does not hold one impulse response a measurement and receiver");
  }
  const int index = chosen_measurement(*set, options);
  int longest_delay = 0;
  for (unsigned r = 0; r < set->R; ++r) {
    longest_delay = std::max(longest_delay, delay_of(*set, index, r));
  }
  const int width = int(set->N) + longest_delay;
  check_tap_count(width, set->R);
  FileTaps file{1, {}, set->DataSamplingRate.values[index % set->DataSamplingRate.elements], index};
  for (unsigned r = 0; r < set->R; ++r) {
    Grid taps{width, 1, std::vector<double>(width)};
    std::copy_n(set->DataIR.values + (std::size_t(index) * set->R + r) * set->N, set->N,
                taps.values.begin() + delay_of(*set, index, r));
    file.channels.push_back(std::move(taps));
  }
  return file;
}

}  // namespace ff
