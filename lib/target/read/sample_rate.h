// Converts impulse responses to another sample rate, through libsoxr.
#pragma once

#include <vector>

#include "dsp/taps.h"

namespace ff {

// Keeps the frequency response. A sharp onset rings before its time, and cutting that off would
// change the gain; so where there is no room for it, all channels are delayed alike.
// Returns that delay, in samples at the new rate.
int convert_rate(std::vector<Grid>& channels, double from, double to, bool as_released = false);

}  // namespace ff
