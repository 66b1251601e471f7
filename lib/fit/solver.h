// Levenberg-Marquardt.
#pragma once

#include <limits>

#include "fit/problem.h"

namespace ff {

struct Effort {
  int iterations = 0;
  double damping = 1e-4;  // of the first step, as a share of the Gram matrix's diagonal
  // It gives up once it is unlikely to get below this loss.
  double rival = std::numeric_limits<double>::infinity();
};

// Improves the problem's tree, and returns its loss.
double minimise(const Problem& problem, const Effort& effort);

// For a problem that is linear in its free values.
double solve_linear(const Problem& problem);

}  // namespace ff
