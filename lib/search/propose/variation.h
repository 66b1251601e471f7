// The exploit step: children of a fitted design, with the errors that they are expected to have.
#pragma once

#include <vector>

#include "search/predict/candidate.h"
#include "search/predict/target_model.h"
#include "search/propose/stream_plan.h"
#include "search/random.h"

namespace ff::search {

// Children that differ by one move or two. With `keep_outline`, only in widths and offsets.
std::vector<Candidate> variations(const Candidate& parent, TargetModel& model, bool keep_outline,
                                  Random& random);

// A fitted 1D design with one more branch, planned for what it leaves of the target: an FIR, sparse
// taps, resonators or a resampled tail.
std::vector<Candidate> with_added_branch(const Candidate& parent, const Target& target,
                                         StreamBrief brief);

}  // namespace ff::search
