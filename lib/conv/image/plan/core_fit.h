// The cheapest core between two resamplers: cropped, and perhaps cut down to a few separable terms.
#pragma once

#include "conv/image/plan/resampler.h"

namespace ffconv::image {

// What a design has to meet.
struct Goal {
  const Kernel& kernel;
  double energy, sum;  // of the kernel
  double budget;       // the most energy that the error may have
  double drift;        // the most by which any phase may miss the kernel's sum
};

// `projected` holds b of both axes. The design's cost is kNever if none is cheaper than `most`,
// and its error is then that of the best core of any size.
// `effort` grows by the number of values that were solved for.
Design fit_core(const Goal& goal, const AxisProblem& x, const AxisProblem& y,
                const Matrix& projected, double most, double& effort);

// The same from the kernel's few strongest taps, wherever they lie.
Design fit_sparse(const Goal& goal, double most);

}  // namespace ffconv::image
