// The one kind of 2D tree whose optimum is known: a sum of cascades of two full-width FIRs.
#pragma once

#include "fit/model/problem.h"

namespace ff {

bool is_separable_sum(const Node& tree, const Shape& shape);

// Replaces all taps. By Lagrange's condition the optimum is a truncated SVD of the goal plus a
// constant, where the constant is minus the flat weight times the error on a constant input.
void fit_separable_sum(Node& tree, const Goal& goal);

}  // namespace ff
