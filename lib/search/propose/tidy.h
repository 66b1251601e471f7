// Changes to a nest that cost no time, and seldom any quality.
#pragma once

#include <optional>

#include "search/predict/target_model.h"

namespace ff::search {

// Resamplers that the lowering would fuse become one, whose taps are all free; filters get every
// tap that comes for nothing; an FFT that hardly gains becomes a FIR; and the response moves to
// where it covers most of the target. Nothing if the tree is no nest, or is tidy already.
std::optional<Node> tidied(const Node& tree, TargetModel& model, int max_latency);

}  // namespace ff::search
