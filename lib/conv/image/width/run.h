// The engine for pictures at one vector width.
#pragma once

// The kernels find what all widths share through these.
namespace ff::kernels {
using namespace ::ff::kernels;
namespace image {
using namespace ::ff::kernels::image;
}
}  // namespace ff::kernels

#include "kernels/image/planned_image.h"

::ff::kernels::Status run_image(const ::ff::kernels::image::ImagePlan& plan,
                                const ::ff::kernels::Frame& frame,
                                const ::ff::kernels::Team& team) {
  return ff::kernels::image::run_planned(plan, frame, team);
}
