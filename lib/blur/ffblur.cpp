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

// Up to here the engine sums a bell of bytes directly, in 16 bits, sooner than it can resample it.
constexpr float kWidestByteSigma = 3.7F;
constexpr int kByteReach = 12;

// The fewest taps that keep the error bound of the family. Returns their number.
int bell_taps(double sigma, float* taps) {
  constexpr double kMostLeftOut = 0.0014;  // which the other taps then gain, so it counts twice
  // exp(-1 / (2 sigma^2)), without the maths library.
  const double x = sigma < 0.2 ? 0 : 0.5 / (sigma * sigma) / 1024;
  double ratio = sigma < 0.2 ? 0 : 1 - x * (1 - x / 2 * (1 - x / 3));
  for (int i = 0; i < 10; ++i) ratio *= ratio;
  double bell[2 * kByteReach] = {1}, whole = 1, step = ratio;
  for (int j = 1; j < length(bell); ++j, step *= ratio * ratio)
    whole += 2 * (bell[j] = bell[j - 1] * step);
  int reach = 0;
  double kept = 1;
  while (reach < kByteReach && kept < (1 - kMostLeftOut) * whole) kept += 2 * bell[++reach];
  for (int j = 0; j <= reach; ++j) taps[reach - j] = taps[reach + j] = float(bell[j] / kept);
  return 2 * reach + 1;
}

bool is_quicker_directly(int type, float sigma_x, float sigma_y) {
  const float widest = sigma_x > sigma_y ? sigma_x : sigma_y;
  return FF_X86_LANES > 0 && type == kUint8 && sigma_x >= 0 && sigma_y >= 0 &&
         widest <= kWidestByteSigma &&
         Family::ranges[range_of(Family::ranges, widest)].axis.factor > 1;
}

Status blur_directly(const Frame& frame, float sigma_x, float sigma_y, int threads) {
  if (const Status fault = frame.check()) return fault;
  float taps[2 * (2 * kByteReach + 1)];
  const int height = bell_taps(sigma_y, taps), width = bell_taps(sigma_x, taps + height);
  const image::ImageCore core = {image::ImageCore::kSeparable, width, height, 1, taps};
  return run_widest({{{1, -(width / 2)}, {1, -(height / 2)}, core}}, frame, crew_of(threads));
}

}  // namespace
}  // namespace ff::kernels

int ffblur(const void* in, ptrdiff_t in_stride, void* out, ptrdiff_t out_stride, int width,
           int height, int channels, int type, float sigma_x, float sigma_y, int border,
           int threads) {
  using namespace ff::kernels;
  if (threads >= 0 && is_quicker_directly(type, sigma_x, sigma_y)) {
    return blur_directly({in, in_stride, out, out_stride, width, height, channels, type, border},
                         sigma_x, sigma_y, threads);
  }
  return image::FamilyImage<Family, run_widest>::apply(in, in_stride, out, out_stride, width,
                                                       height, channels, type, sigma_x, sigma_y,
                                                       border, threads);
}
