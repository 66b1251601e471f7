// Flat shapes as kernels. Each tap is the exact area of its pixel that the shape covers.
#pragma once

#include "dsp/taps.h"

namespace ff {

// Each is centred in a square of `width` pixels. Angles are in degrees, anticlockwise from the
// right as the picture is shown.
Grid disk_coverage(int width, double radius);
// `radius` and `angle` place one corner.
Grid polygon_coverage(int width, double radius, int sides, double angle);
// One pixel thick.
Grid line_coverage(int width, double length, double angle);

}  // namespace ff
