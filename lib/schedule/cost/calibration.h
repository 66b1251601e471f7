// Fits the cost model's weights to timings.
#pragma once

#include <vector>

#include "schedule/cost/work.h"

namespace ff {

struct TimedWork {
  WorkVector work;
  double nanoseconds = 0;
};

// The weights with the least relative error, none negative. Those that the timings say little about
// stay near `prior`, and those before `first_kind` stay at it.
WorkVector fit_weights(const std::vector<TimedWork>& timings, const WorkVector& prior,
                       int first_kind = 0);

// Of log cost with log time, where each timing is predicted by a fit that has not seen it.
double held_out_correlation(const std::vector<TimedWork>& timings, const WorkVector& prior,
                            int first_kind = 0);

}  // namespace ff
