// From taps and a floor to a design, by prediction alone.
#pragma once

#include "conv/plan/design.h"
#include "conv/width/width.h"

namespace ffconv {

// The taps must be finite.
Design plan_stream(const float* taps, const Matrix& matrix, int count, double min_snr_db,
                   Wishes wishes);

// What a design's error comes to, with the rounding of float32. Infinite if it has none.
double snr_db_of(const Design& design);

// Sets the depths of the full-rate part, an FFT of an excerpt of `taps`, so that its late
// partitions drop what bins they can. Each sum's error, the excerpt's included, stays within its
// budget. Returns those errors, or nothing if it drops nothing.
FFCONV_AT_EACH_WIDTH(std::vector<double> thin(Design& design, const float* taps, int count,
                                              const std::vector<double>& budgets))

}  // namespace ffconv
