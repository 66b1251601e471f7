// The taps of a resampler that lets the least of a target's power alias.
#pragma once

#include "conv/plan/spectrum.h"

namespace ffconv {

struct Prefilter {
  std::vector<float> taps;  // even or odd about their middle, and of energy 1
  double error;             // the power lost on the way down and up, round the best core
};

// The lines should have survived the factor. `tolerance` is the share of their power that may be
// lost: it keeps the taps from chasing much less than that.
Prefilter design_prefilter(const Spectrum& spectrum, int factor, int width, double tolerance);

}  // namespace ffconv
