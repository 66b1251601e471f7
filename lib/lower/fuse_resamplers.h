// Makes one resampler of two that are directly nested, wherever the cost model says that it pays.
// The response stays the same at every phase.
#pragma once

#include "design/tree.h"

namespace ff::lowering {

void fuse_resamplers(Node& tree, int dims);

}  // namespace ff::lowering
