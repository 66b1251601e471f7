// The input on which compiled code is compared with exact convolution.
#pragma once

#include <memory>
#include <vector>

#include "dsp/taps.h"
#include "target/target.h"

namespace ff {

// One period of noise whose every frequency has the same magnitude. Unlike a run of random samples,
// it gives a time-invariant error its exact power, however narrow the filter is.
struct Probe {
  std::vector<float> noise;  // mean 0, variance 1/12; adding 1/2 to it does not round
  Grid exact;                // the target's output, of the same size
};

// Safe to call from several threads. It remembers the last one.
std::shared_ptr<const Probe> probe_for(const std::shared_ptr<const Target>& target);

}  // namespace ff
