#include "schedule/cost/fft_cost.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "design/validate.h"
#include "kernels/fft/fft_layout.h"

namespace ff {
namespace {

// Per point of FFTW's transforms there and back: a share for each level, and more for each doubling
// past the size that fits in the first-level cache.
double point_cost(double size, double per_level, double cached_levels, double per_doubling) {
  const double levels = std::log2(size);
  return per_level * levels + per_doubling * std::max(levels - cached_levels, 0.0);
}

// What our convolver expects of itself. Choosing a layout takes some microseconds, and a search
// asks for the same few again and again.
double partitions_cost(int width, int call, int lanes, bool under_fftw) {
  constexpr double kNanosecondsPerCycle = 0.25;
  thread_local std::map<std::array<int, 4>, double> known;
  const auto [place, is_new] = known.try_emplace({width, call, lanes, under_fftw});
  if (is_new) {
    const ff_layout::Chooser chooser({width, lanes, call, call});
    place->second =
        kNanosecondsPerCycle * (under_fftw ? chooser.within_reach() : chooser.best()).cost;
  }
  return place->second;
}

}  // namespace

double fft_stream_cost(int width, int size, int call, int lanes) {
  // FFTW takes only calls that fill much of a transform.
  if (size > 0 && call >= std::max(size / 4, 256)) {
    const double pairs = std::ceil(call / (2.0 * (size - width + 1)));
    return pairs * size * point_cost(size, 0.17, 12, 0.7) / call;
  }
  return partitions_cost(width, std::min(call, kLongCall), lanes, size > 0);
}

double fft_image_cost(int width, int height, int size) {
  const double across = std::ceil(kImageSide / (2.0 * (size - width + 1)));
  const double down = std::ceil(kImageSide / (size - height + 1));
  const double area = 1.0 * size * size;
  // Half a tile's work goes into the kernel's spectrum.
  return (across * down + 0.5) * area * point_cost(area, 0.28, 16, 0.8) / kImageSide / kImageSide;
}

}  // namespace ff
