// The Gaussian family of data/families, on the engine of ffconv.
#include "blur/ffblur.h"

#include "conv/image/width/engine.h"
#include "kernels/image/family_image.h"

namespace ff::kernels {
namespace {

#include "blur/gaussian.inc"

Status run_widest(const image::ImagePlan& plan, const Frame& frame, const Team& team) {
  [[maybe_unused]] const int lanes = ffconv::widest_lanes();
  return FFCONV_AT_WIDTH(lanes, run_image)(plan, frame, team);
}

}  // namespace
}  // namespace ff::kernels

int ffblur(const void* in, ptrdiff_t in_stride, void* out, ptrdiff_t out_stride, int width,
           int height, int channels, int type, float sigma_x, float sigma_y, int border,
           int threads) {
  using namespace ff::kernels;
  return image::FamilyImage<Family, run_widest>::apply(in, in_stride, out, out_stride, width,
                                                       height, channels, type, sigma_x, sigma_y,
                                                       border, threads);
}
