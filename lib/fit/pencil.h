// A starting point for a TIIR.
#pragma once

#include <vector>

#include "design/tree.h"

namespace ff {

// The stable recursion of order 2 whose response takes the most energy out of `samples`, among the
// poles that matrix pencils and damped periodograms find. Leading zeros count as unknown.
Tiir::Coefficients strongest_resonance(const std::vector<double>& samples);

}  // namespace ff
