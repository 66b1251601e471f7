// A tree for people to read.
#pragma once

#include <string>

#include "design/tree.h"

namespace ff {

// Nested HTML lists, with one item for each node.
std::string tree_outline(const Node& root, int dims);

}  // namespace ff
