// What a resampler's filter of a given width must lose, known before any fit.
#pragma once

#include "target/spectrum.h"

namespace ff::search {

// The error energy from the aliases that the best prefilter of this width lets in. By symmetry it
// is also that of the images that the best interpolator lets out.
double least_leakage(const Spectrum& spectrum, int factor, int width);

}  // namespace ff::search
