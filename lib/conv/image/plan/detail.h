// Splits a kernel with a sharp peak into a small part round that peak, and a rest that is smooth.
#pragma once

#include "conv/image/plan/design.h"

namespace ffconv::image {

// The taps within `radius` of the strongest whose removal leaves the least at high frequencies.
// Weak separable terms are left out of it, up to an energy of `negligible`.
Kernel detail_of(const Kernel& kernel, int radius, double negligible);

Kernel without(Kernel kernel, const Kernel& detail);

}  // namespace ffconv::image
