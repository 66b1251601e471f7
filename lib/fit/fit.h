// Fits a tree's parameters to a target.
#pragma once

#include <optional>
#include <string>

#include "design/record.h"
#include "fit/quality.h"
#include "fit/weighting.h"
#include "target/target.h"

namespace ff {

struct FitOptions {
  int iterations = 60;            // from each start; with 0, a fitted tree stays as it is
  std::string method = "search";  // "box3" and "yvv" keep their form
  std::optional<Weight> weight = {};
};

// Starts from whatever parameters the tree has, and may shorten its TIIRs. The tree is valid for
// the target. It comes back with the target's taps set.
Node fit_tree(Node tree, const Target& target, const FitOptions& options = {});

// The SNR on noise with the weight's spectrum. In 2D the weight applies along each axis.
double weighted_snr_db(const Node& tree, const Target& target, const Weight& weight);

// Fits the record's tree, by its `method` and `weight`, and sets `quality`.
void fit_record(Record& record, int iterations);

}  // namespace ff
