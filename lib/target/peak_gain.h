// The peak of a frequency response's magnitude.
#pragma once

#include "dsp/taps.h"

namespace ff {

double peak_gain(const Grid& taps);

}  // namespace ff
