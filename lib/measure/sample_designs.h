// Designs of every kind that a search proposes, with made-up parameters, for timing.
#pragma once

#include "design/tree.h"
#include "design/validate.h"

namespace ff {

struct SampleDesign {
  Node tree;
  Shape shape;
};

SampleDesign sample_design(unsigned seed, int dims);

}  // namespace ff
