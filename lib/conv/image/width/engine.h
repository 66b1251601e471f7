// The engine for pictures, as each vector width offers it. It needs only the C library.
#pragma once

#include "conv/width/width.h"
#include "kernels/image/image_cost.h"
#include "kernels/image/shares.h"

namespace ffconv {

FFCONV_AT_EACH_WIDTH(::ff::kernels::Status run_image(const ::ff::kernels::image::ImagePlan& plan,
                                                     const ::ff::kernels::Frame& frame,
                                                     const ::ff::kernels::Team& team))

}  // namespace ffconv
