// Parameters for a tree that is to be priced, since its cost must not depend on a fit.
#pragma once

#include "design/tree.h"

namespace ff {

// The same structure, with taps of which none is zero and no sum cancels.
Node with_stand_ins(Node tree);

}  // namespace ff
