// The response and the poles of a truncated IIR.
#pragma once

#include <vector>

#include "design/tree.h"

namespace ff {

// The first `count` samples of the recursion's impulse response.
std::vector<double> recursion_response(const Tiir::Coefficients& coefficients, int count);

// The node's `width` taps, reversed if it is anticausal.
std::vector<double> tiir_taps(const Tiir& tiir);

// Whether both poles lie in or on the unit circle, to rounding.
bool is_stable(const Tiir::Coefficients& coefficients);

}  // namespace ff
