// Advances an image filter, so that its output lies over tap (size - 1) / 2 along each axis.
#pragma once

#include "design/validate.h"

namespace ff::lowering {

inline void centre(Node& tree, const Shape& shape) {
  for (const Axis axis : kAxes) delay(tree, axis, -((shape.along(axis) - 1) / 2));
}

}  // namespace ff::lowering
