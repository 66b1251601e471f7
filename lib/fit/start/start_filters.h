// The signal processing behind starting points.
#pragma once

#include <vector>

#include "fit/model/kernel.h"

namespace ff {

// The band, pi / factor wide, that holds the most of a kernel's energy along one axis.
struct Band {
  double centre = 0;     // of its energy, in radians a sample
  bool is_low = false;   // it starts at 0
  bool is_high = false;  // it ends at pi
};

Band strongest_band(const Kernel& kernel, int axis, int factor);

enum class FilterShape { spline, sinc };

// A resampling filter that passes the band with a gain of about 1. Its last tap is raised by
// e^tilt and its first lowered as much.
std::vector<double> band_filter(const Band& band, int width, int factor, FilterShape shape,
                                double tilt);

// What should run at the low rate, within `span`, for the chain to come nearest to `wanted`.
Signal core_for(const Chain& around, const Signal& wanted, Span span);

// The run of `wanted` with the most energy, moved to `span`: the pulse of which the rest are
// echoes.
Signal strongest_excerpt(const Signal& wanted, Span span);

// A symmetric filter within `span` whose gain is that of `wanted`, raised to `power`.
Signal spectral_root(const Signal& wanted, double power, Span span);

}  // namespace ff
