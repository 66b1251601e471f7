// The ways to store a core, and the cheapest exact one.
#pragma once

#include "conv/image/plan/design.h"

namespace ffconv::image {

// Direct or through FFTs, whichever is cheaper at these rates.
CoreDesign dense_core(const Matrix& taps, Rate x, Rate y);
CoreDesign separable_core(const std::vector<Term>& terms);
// Of the taps that are not zero.
CoreDesign sparse_core(const Matrix& taps);
// The other way round. An absent core is one zero.
Matrix taps_of(const CoreDesign& core);
double cost_of(const CoreDesign& core, Rate x = {}, Rate y = {});

// Without its outer rows and columns of zeros.
Kernel trimmed(Kernel kernel);

// A detail has to do without the cores that work in blocks.
Design exact_design(const Kernel& kernel, bool is_detail = false);

}  // namespace ffconv::image
