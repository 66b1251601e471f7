// Where a filter's energy lies in frequency, and what resampling must lose of it.
#pragma once

#include <span>
#include <vector>

#include "dsp/fourier.h"
#include "target/target.h"

namespace ff {

// Energy in equal bins round the whole unit circle, from frequency 0. The size is a power of two.
using Spectrum = std::vector<double>;

// The bins add up to the taps' energy.
Spectrum energy_spectrum(std::span<const double> taps);
// The same energy in at most `size` bins.
Spectrum coarsened(const Spectrum& spectrum, int size);
// The first `count` lags of the autocorrelation that has this spectrum.
std::vector<double> autocorrelation(const Spectrum& spectrum, int count);

// A target's energy by frequency, and by tap, along one axis: summed over the other axis.
Spectrum axis_spectrum(const Target& target, Axis axis);
std::vector<double> axis_profile(const Target& target, Axis axis);

// Keeping every factor-th sample folds sets of frequencies onto one, and a resampled branch can
// keep only the strongest of each set. This gives its bin, for each bin of the lower rate.
std::vector<int> strongest_aliases(const Spectrum& spectrum, int factor);
// The spectrum that is kept, at the lower rate.
Spectrum folded(const Spectrum& spectrum, int factor);
// The energy that is not: no filters round the branch can bring its error below this.
double aliasing_floor(const Spectrum& spectrum, int factor);

}  // namespace ff
