// The cost model: how long the code generated for a tree takes.
#pragma once

#include "design/tree.h"
#include "design/validate.h"

namespace ff {

// Nanoseconds per output sample on one core, in 1D for calls of `shape.call` samples. It depends on
// the structure alone.
double cost(const Node& tree, const Shape& shape);

// The share of a subtree: nanoseconds per sample of its own input, of which a call brings `call`,
// without what a call always costs.
double subtree_cost(const Node& subtree, int dims, int call = kLongCall);

}  // namespace ff
