// The rules that every tree obeys, whoever made it.
#pragma once

#include "design/tree.h"

namespace ff {

// The size of a target. In 1D the height is 1.
struct Shape {
  int dims = 1;
  int width = 1;
  int height = 1;

  int along(Axis axis) const { return axis == Axis::x ? width : height; }
};

// Throws an Error for a node that makes no sense, or a tree past a limit. Bounds inference is safe
// on a tree that passes.
void validate_nodes(const Node& root);

// Also checks that the tree suits the target.
void validate(const Node& root, const Shape& shape);

// How far a response may reach past either end of a target that is `width` wide.
constexpr int max_overhang(int width) { return width / 2 + 256; }

}  // namespace ff
