// From the files or the family that a user names to one matrix of responses for a sound.
#pragma once

#include "dsp/taps.h"
#include "media/sound/mixer.h"

namespace ff {

// Reads, trims, converts, routes and sums the responses. Gains count only if each file has its own.
ResponseMatrix response_matrix(const PlanRequest& request, const SoundSource& sound,
                               const ApplyJob& job, Remarks& remarks);

// The number of taps at the start of all channels that are zeros, or a recording's noise.
int leading_silence(const std::vector<Grid>& channels);

}  // namespace ff
