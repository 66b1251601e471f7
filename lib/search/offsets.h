// Canonical offsets: delays gathered as near to the root's input as they can go.
#pragma once

#include "design/tree.h"

namespace ff::search {

// Takes out the delay that the whole tree has in common, and returns it: delay() by that amount
// gives the same filter again, at every phase. No node may take its taps from the target.
int take_offset(Node& root, Axis axis);

}  // namespace ff::search
