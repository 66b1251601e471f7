// From taps and a floor to a design, by prediction alone.
#pragma once

#include "conv/plan/design.h"

namespace ffconv {

// The taps must be finite.
Design plan_stream(const float* taps, const Matrix& matrix, int count, double min_snr_db,
                   Wishes wishes);

// What a design's error comes to, with the rounding of float32. Infinite if it has none.
double snr_db_of(const Design& design);

}  // namespace ffconv
