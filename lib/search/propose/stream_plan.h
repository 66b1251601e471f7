// Designs for a 1D response, with predicted errors.
#pragma once

#include <vector>

#include "search/propose/axis_plan.h"

namespace ff::search {

struct StreamBrief {
  double unit = 1;  // the energy that errors are shares of
  int max_latency = 0;
  ErrorRange errors;
};

// Designs of one branch: resamplers round an FIR or resonators, or sparse taps. `model` is that of
// the taps.
std::vector<Candidate> plan_branch(const std::vector<double>& taps, AxisModel& model,
                                   const StreamBrief& brief);

// Those, and designs that give the loudest taps to an FIR and the rest to such a branch.
std::vector<Candidate> plan_stream(const std::vector<double>& taps, AxisModel& model,
                                   const StreamBrief& brief);

}  // namespace ff::search
