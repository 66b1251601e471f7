// The cost model: how long the code generated for a tree takes.
#pragma once

#include "design/tree.h"
#include "design/validate.h"
#include "schedule/cost/work.h"

namespace ff {

// Nanoseconds per output sample, in long calls on one core. It depends on the structure alone.
double cost(const Node& tree, const Shape& shape);

// The share of a subtree: nanoseconds per sample of its own input, without what a call always
// costs.
double subtree_cost(const Node& subtree, int dims);

// The work behind cost(), for a vector width.
WorkVector lowered_work(const Node& tree, const Shape& shape, int lanes);

}  // namespace ff
