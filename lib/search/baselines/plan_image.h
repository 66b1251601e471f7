// The design that ffconv's planner for pictures would run, as a tree.
#pragma once

#include "conv/plan/spectrum.h"
#include "target/target.h"

namespace ff::search {

// A dense core becomes a sum of separable terms, which the lowering joins again. The tree is the
// exact fft if a record could not hold that many values.
Node planned_image_tree(const Target& target, double min_snr_db, ffconv::MakeAnalyser* analyser);

}  // namespace ff::search
