// Levenberg-Marquardt.
#pragma once

#include <limits>
#include <optional>

#include "fit/model/problem.h"

namespace ff {

struct Effort {
  int iterations = 0;
  // It gives up once it is unlikely to get below this loss.
  double rival = std::numeric_limits<double>::infinity();
  // Of the first step, as a share of the Gram matrix's diagonal. By default it follows the loss.
  std::optional<double> damping = {};
};

// Improves the problem's tree, and returns its loss.
double minimise(const Problem& problem, const Effort& effort);

// For a problem that is linear in its free values.
double solve_linear(const Problem& problem);

}  // namespace ff
