// Puts children that commute in the order that runs best: rows before columns and FIRs side by side
// in a cascade, and low-resolution work first in a sum.
#pragma once

#include "design/tree.h"

namespace ff::lowering {

void order_children(Node& tree);

}  // namespace ff::lowering
