// What the kernels of a 2D family take, which are not those that lib/schedule/cost describes.
#pragma once

#include "design/tree.h"

namespace ff {

// With a range's tree along both axes. About the milliseconds for 4 MP of 8-bit RGB with AVX-512.
double family_image_cost(const Node& tree);

}  // namespace ff
