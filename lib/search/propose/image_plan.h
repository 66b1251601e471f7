// Designs for a 2D kernel, with predicted errors.
#pragma once

#include <vector>

#include "search/predict/candidate.h"
#include "search/predict/target_model.h"

namespace ff::search {

// Resamplers on each axis round a sum of separable FIRs; and the same beside a single tap, where
// the kernel has a spike, as a sharpening or high-pass filter does.
std::vector<Candidate> plan_image(TargetModel& model, ErrorRange errors);

}  // namespace ff::search
