// Looks for resamplers, and a core inside them, that beat a design.
#pragma once

#include "conv/plan/design.h"

namespace ffconv {

// Replaces `best` if it finds a cheaper design whose error is within the budget. Such a design runs
// the taps at a low rate, but for a few spikes or one rough stretch, which stay at the full rate.
void try_resampling(const float* taps, int count, double budget, const Wishes& wishes,
                    Design& best);

}  // namespace ffconv
