// The parts of a response that have to stay at the full rate, so that the rest need not.
#pragma once

#include "conv/plan/design.h"

namespace ffconv {

// The few taps that stand out from a smooth curve, less that curve. It has none if the rest is
// rough.
Part spikes_of(const std::vector<float>& taps);

// The tap that its neighbours predict worst.
int roughest(const std::vector<float>& taps);

// The taps within `reach` of the centre. They fade out after the share `flat` of that, smoothly
// enough for an error of `tolerance` times the energy.
Part rough_stretch(const std::vector<float>& taps, int centre, int reach, double flat,
                   double tolerance, const Wishes& wishes);

}  // namespace ffconv
