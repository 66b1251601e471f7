// The taps of factored towers, and of the resampling filters that may be one.
#pragma once

#include <vector>

#include "design/tree.h"

namespace ff {

// The order + 1 taps of one level, which stand 2^level apart. With c = cos(2^level omega), they are
// order / 2 factors (1, 2c, 1) / 4, and one factor (1, 1) / 2 if the order is odd.
std::vector<double> tower_level(const Tower& tower, int level);

// Levels 0 to log2(factor) - 1 convolved. At omega = 0 this is a B-spline that sums to 1.
std::vector<double> tower_taps(const Tower& tower, int factor);

int width(const RateFilter& filter, int factor);
std::vector<double> prefilter_taps(const Resample& resample);
// A tower is scaled by the factor here, as it is in a Stride, to make up for the zeros it fills.
std::vector<double> interpolator_taps(const Resample& resample);
std::vector<double> interpolator_taps(const Stride& stride);

}  // namespace ff
