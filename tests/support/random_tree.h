// Seeded random trees with random parameters, for property tests.
#pragma once

#include <random>
#include <vector>

#include "design/tree.h"
#include "design/validate.h"

namespace ff::test {

struct RandomDesign {
  Node tree;
  Shape shape;  // of a target that the tree is valid for
};

// Any node but Fft, nested up to `depth` deep.
RandomDesign random_design(unsigned seed, int dims, int depth = 3);

// Uniform in [-1, 1).
std::vector<double> random_values(std::mt19937& random, int count);

}  // namespace ff::test
