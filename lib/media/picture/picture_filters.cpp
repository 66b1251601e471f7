#include "media/picture/picture_filters.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "design/bounds.h"
#include "design/interpreter.h"
#include "measure/compiled.h"
#include "media/plan.h"
#include "target/target.h"

namespace ff {
namespace {

// Whether a picture can take the output well past its range, as sharpening does.
bool may_clip(const Grid& taps) {
  constexpr double kRipple = 0.01;
  double above = 0, below = 0;
  for (const double tap : taps.values) (tap > 0 ? above : below) += tap;
  return above > 1 + kRipple || below < -kRipple;
}

PictureFilter compile_picture_filter(const Record& design) {
  const Node tree = runnable_tree(design);
  const Shape shape = target_shape(design);
  const Span rows = support(tree, Axis::y);
  const int centre = (shape.height - 1) / 2;
  const CompiledFilter library = compile_design(tree, shape);
  const auto apply = [library](const void* in, void* out, std::ptrdiff_t stride, auto... rest) {
    using Apply = int(const void*, std::ptrdiff_t, void*, std::ptrdiff_t, decltype(rest)...);
    return library.function<Apply>("apply_pixels")(in, stride, out, stride, rest...);
  };
  return {apply, std::max({0, centre - rows.first, rows.last - centre}),
          std::max(period(tree, Axis::x), period(tree, Axis::y)),
          may_clip(impulse_response(tree).grid)};
}

PictureFilter plan_picture_filter(const Grid& kernel, double min_snr_db) {
  const std::vector<float> taps(kernel.values.begin(), kernel.values.end());
  const SharedPlan plan =
      make_plan(ffconv_plan_2d, taps.data(), kernel.width, kernel.height, min_snr_db);
  const auto apply = [plan](const void* in, void* out, std::ptrdiff_t stride, auto... rest) {
    return ffconv_apply(plan.get(), in, stride, out, stride, rest...);
  };
  return {apply, kernel.height / 2, 1, may_clip(kernel)};
}

double tap_sum(const Grid& kernel) {
  return std::accumulate(kernel.values.begin(), kernel.values.end(), 0.0);
}

}  // namespace

std::vector<PictureFilter> compile_picture_filters(const std::vector<Record>& designs) {
  std::vector<PictureFilter> filters(designs.size());
  std::ranges::transform(designs, filters.begin(), compile_picture_filter);
  return filters;
}

std::vector<PictureFilter> plan_picture_filters(const std::vector<Grid>& kernels,
                                                double min_snr_db) {
  std::vector<PictureFilter> filters(kernels.size());
  std::ranges::transform(kernels, filters.begin(), [&](const Grid& kernel) {
    return plan_picture_filter(kernel, min_snr_db);
  });
  return filters;
}

bool keep_brightness(std::vector<Grid>& kernels) {
  if (std::ranges::none_of(kernels, [](const Grid& kernel) { return tap_sum(kernel) >= 255; }))
    return false;
  for (Grid& kernel : kernels) {
    const double sum = tap_sum(kernel);
    for (double& tap : kernel.values) tap /= sum > 0 ? sum : 1;
  }
  return true;
}

PictureFilter blur_filter(BlurFunction* blur, double sigma) {
  constexpr double kFarthest = 1 << 26;
  constexpr int kLargestFactor = 256;
  const auto narrowed = float(std::min(sigma, 1e30));
  const auto apply = [=](const void* in, void* out, std::ptrdiff_t stride, int width, int height,
                         int channels, int type, int border, int threads) {
    return blur(in, stride, out, stride, width, height, channels, type, narrowed, narrowed, border,
                threads);
  };
  return {apply, int(std::min(std::ceil(5 * sigma), kFarthest)), kLargestFactor};
}

}  // namespace ff
