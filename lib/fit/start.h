// Starting points.
#pragma once

#include "design/tree.h"
#include "fit/kernel.h"
#include "fit/start_filters.h"

namespace ff {

// Sets the parameters that the tree lacks, from the root down: each node gets the response that it
// would have to give, and passes on to its children what they would have to.
void start(Node& tree, const Kernel& wanted, FilterShape shape);

}  // namespace ff
