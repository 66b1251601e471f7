// Carries a structure over to other widths and factors.
#pragma once

#include "design/tree.h"

namespace ff::search {

// How many times to double the factors of the outermost resamplers and of those next inside. Below
// 0 it halves them, and a resampler whose factor falls to 1 is dropped.
struct Doublings {
  int outer = 0;
  int inner = 0;
};

// The structure, without parameters, with its response `ratio` times as wide and as late.
Node stretched(const Node& tree, Axis axis, double ratio, Doublings doublings);

}  // namespace ff::search
