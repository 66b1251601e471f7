// Fits under a target's weight.
#pragma once

#include <optional>
#include <vector>

#include "fit/model/kernel.h"
#include "target/weight.h"

namespace ff {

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
