// What a stretch of a 1D response is made of: resonances, echoes, or a smooth part under a spike.
#pragma once

#include <vector>

#include "design/bounds.h"

namespace ff::search {

// Element k estimates the share of the energy in `span` that k resonators leave unexplained.
std::vector<double> resonator_errors(const std::vector<double>& taps, Span span, int most);

// The taps with those in `gap` replaced by values that keep the spectrum as narrow as can be. An
// FIR on the gap can add the difference, and the rest resamples better than with a hard cut.
std::vector<double> smoothly_filled(std::vector<double> taps, Span gap);

}  // namespace ff::search
