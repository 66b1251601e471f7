#include "conv/image/planner.h"

#include <algorithm>

#include "conv/image/exact.h"

namespace ffconv::image {

Kernel kernel_of(const float* taps, int width, int height) {
  Kernel kernel = {Matrix(width, height), -(width / 2), -(height / 2)};
  std::copy_n(taps, kernel.taps.values.size(), kernel.taps.values.rbegin());
  return trimmed(std::move(kernel));
}

Design plan_image(const Kernel& kernel, double /*min_snr_db*/) { return exact_design(kernel); }

}  // namespace ffconv::image
