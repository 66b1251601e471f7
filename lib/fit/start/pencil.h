// A starting point for a TIIR.
#pragma once

#include <vector>

#include "design/tree.h"

namespace ff {

struct Resonance {
  Tiir::Coefficients coefficients;
  int width = 0;
  double energy = 0;  // that it takes out of the samples
};

// The stable recursion of order 2 that takes the most energy out of `samples`, among the poles that
// matrix pencils and damped periodograms find. Leading zeros count as unknown.
Resonance strongest_resonance(const std::vector<double>& samples, bool may_end_early);

}  // namespace ff
