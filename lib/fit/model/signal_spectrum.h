// Discrete Fourier transforms of signals.
#pragma once

#include <vector>

#include "dsp/fourier.h"
#include "fit/model/signal.h"

namespace ff {

// Bins 0 to length / 2 of a real signal's transform.
using Spectrum = HalfSpectrum;

// The shortest length that the transforms take and that has room for `samples`.
int transform_length(int samples);

// The signal's indices count modulo `length`.
Spectrum transform(const Signal& signal, int length);
std::vector<double> inverse_transform(const Spectrum& spectrum);

// The indices of `span` in a periodic signal.
Signal unwrapped(const std::vector<double>& period, Span span);

}  // namespace ff
