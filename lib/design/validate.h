// The rules that every tree obeys, whoever made it.
#pragma once

#include "design/tree.h"

namespace ff {

// The samples in one call of a 1D filter, unless a record says otherwise.
inline constexpr int kLongCall = 16384;

// The size of a target, and in 1D of the calls that it will get. In 1D the height is 1.
struct Shape {
  int dims = 1;
  int width = 1;
  int height = 1;
  int call = kLongCall;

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
