// Starting points.
#pragma once

#include "design/tree.h"
#include "fit/model/kernel.h"
#include "fit/start/start_filters.h"

namespace ff {

struct StartStyle {
  FilterShape shape = FilterShape::spline;  // of free resampling filters
  // A symmetric start stays symmetric, while the optimum often is not; a tilt breaks the tie.
  double prefilter_tilt = 0, interpolator_tilt = 0;
  // Otherwise poles adapt to the full width, and a better, shorter one goes unnoticed.
  bool shortens_tiirs = false;
};

// Sets the parameters that the tree lacks, from the root down: each node gets the response that it
// would have to give, and passes on to its children what they would have to.
void start(Node& tree, const Kernel& wanted, const StartStyle& style);

}  // namespace ff
