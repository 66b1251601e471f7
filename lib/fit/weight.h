// How much the error counts at each frequency: the `weight` field of a target.
#pragma once

#include <optional>
#include <vector>

#include "design/record.h"
#include "fit/kernel.h"
#include "target/target.h"

namespace ff {

// The spectrum of the noise on which the error is measured. Levels are joined by straight lines
// over the logarithm of the frequency, and stay level beyond the ends.
struct Weight {
  std::vector<double> frequencies;  // ascending; in Hz if the target has a sample rate, else in
                                    // cycles a sample
  std::vector<double> levels_db;

  double level_db(double frequency) const;
};

// Throws an Error unless the curve makes sense.
void validate(const Weight& weight);

std::optional<Weight> read_weight(const Record& record);
Json weight_json(const Weight& weight);

// The error on weighted noise is the plain error, with a filter that gives white noise the weight's
// spectrum put first in both the design and the target. Without a weight there is no filter.
struct Weighting {
  Weighting(const Target& target, Kernel unweighted, const std::optional<Weight>& weight);

  // A cascade of the filters and the tree, and the tree within such a cascade.
  Node around(Node tree) const;
  static Node& inside(Node& weighted) { return *children(weighted).back(); }

  std::vector<Node> filters;  // one for each axis
  Kernel kernel;
};

}  // namespace ff
