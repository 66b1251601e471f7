// What the fit works out from correlations, worked out the slow way through the interpreter.
#pragma once

#include <vector>

#include "design/tree.h"
#include "target/target.h"

namespace ff::test {

// Scaled so that each vector's squared norm is a mean over all phases.
struct Residual {
  std::vector<double> taps, flat;
};

Residual interpreted_residual(const Node& tree, const Target& target);

double dot(const std::vector<double>& a, const std::vector<double>& b);

Target random_target(unsigned seed, const Shape& shape);

}  // namespace ff::test
