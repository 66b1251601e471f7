// 2D trees that run on the engine of ffconv, as one dense core between resamplers. That beats the
// scheduled kernels where a core has many separable terms.
#pragma once

#include <vector>

#include "design/validate.h"

namespace ff::lowering {

// As the kernels' ImageAxis.
struct PlannedAxis {
  int factor = 1, start = 0;
  std::vector<double> prefilter = {1}, interpolator = {1};
};

// Round a core whose response ends at index `last`, for an output that is `centre` samples early.
// Without a resampler the factor is 1. One that is not fitted gives zeros.
PlannedAxis planned_axis(const Resample* resample, int last, int centre);

struct PlannedBranch {
  PlannedAxis x, y;
  Node core;
  int width = 1, height = 1;  // of the core
  bool uses_fft = false;

  // Of a fitted core, backwards, as the kernels take them.
  std::vector<double> taps() const;
};

// The main branch, and perhaps a detail at the full rate.
using PlannedTree = std::vector<PlannedBranch>;

// Empty unless the tree has that form, and is better off in it. No parameter matters to that.
PlannedTree as_planned(const Node& tree, const Shape& shape);

// In nanoseconds a pixel.
double planned_cost(const PlannedTree& planned, int lanes);

}  // namespace ff::lowering
