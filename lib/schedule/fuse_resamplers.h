// Makes one resampler of two that are directly nested, wherever that is cheaper. The response stays
// the same at every phase. This is a pass of the lowering, which costs must allow for.
#pragma once

#include "design/tree.h"

namespace ff {

// The tree need not be fitted.
void fuse_resamplers(Node& tree, int dims);

}  // namespace ff
