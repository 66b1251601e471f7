// Chooses how to filter pictures with a kernel. It predicts, and times nothing.
#pragma once

#include "conv/image/plan/design.h"
#include "conv/plan/spectrum.h"

namespace ffconv::image {

// Of a convolution that is centred on tap (size - 1) / 2.
Kernel kernel_of(const float* taps, int width, int height);

struct Means {
  MakeAnalyser* make_analyser = nullptr;  // the planner has no FFT of its own
  bool powers_of_two = false;             // for a caller that can hold no other factors
};

// The cheapest design that meets the floor, and keeps flat pictures flat.
Design plan_image(const Kernel& kernel, double min_snr_db, const Means& means);

}  // namespace ffconv::image
