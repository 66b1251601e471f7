// Chooses how to filter pictures with a kernel. It predicts, and times nothing.
#pragma once

#include "conv/image/design.h"

namespace ffconv::image {

// Of a convolution that is centred on tap (size - 1) / 2.
Kernel kernel_of(const float* taps, int width, int height);

// The cheapest design that meets the floor, and keeps flat pictures flat.
Design plan_image(const Kernel& kernel, double min_snr_db, int lanes);

}  // namespace ffconv::image
