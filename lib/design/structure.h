// A tree as one short line, without its parameters.
#pragma once

#include <string>

#include "design/tree.h"

namespace ff {

// For example "resample16[fir48,tower3]@2(sum(fir19,tiir40@-3))". A number after a name is a width,
// a factor or a tower's order, "@" gives an offset, and ".y" marks the vertical axis. Two trees
// have the same text exactly when they have the same structure.
std::string structure_text(const Node& root);

}  // namespace ff
