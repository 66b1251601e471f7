#include "conv/image/design.h"

#include <algorithm>

namespace ffconv::image {
namespace {

using ::ff::kernels::image::ImageAxis;
using ::ff::kernels::image::ImageBranch;

ImageAxis axis_of(const AxisDesign& axis) {
  return {axis.factor,           axis.start,
          axis.depth(),          axis.depth(),
          axis.prefilter.data(), axis.interpolator.data()};
}

ImageBranch branch_of(const BranchDesign& branch) {
  const CoreDesign& core = branch.core;
  return {axis_of(branch.x),
          axis_of(branch.y),
          {core.kind, core.width, core.height, core.terms, core.taps.data(), core.places.data()}};
}

std::string branch_text(const BranchDesign& branch) {
  constexpr const char* kNames[] = {"", "direct", "separable", "sparse", "runs", "fft"};
  const CoreDesign& core = branch.core;
  std::string text =
      kNames[core.kind] + std::to_string(core.width) + "x" + std::to_string(core.height);
  if (core.terms > 0) text += "*" + std::to_string(core.terms);
  const auto resample = [&](const char* name, const AxisDesign& axis) {
    if (axis.factor == 1) return;
    const std::string filter = "fir" + std::to_string(axis.prefilter.size());
    text = name + std::to_string(axis.factor) + "[" + filter + "," + filter + "](" + text + ")";
  };
  resample("x:resample", branch.x);
  resample("y:resample", branch.y);
  return text;
}

double fir_cost(int width, int height) {
  const int passes = (height + 6) / 7;
  return width * std::max(0.54 * height + 0.25 * passes, 0.3 * height + 0.75 * passes) +
         2.0 * passes;
}

}  // namespace

::ff::kernels::image::ImagePlan plan_of(const Design& design) {
  return {branch_of(design.main), branch_of(design.detail)};
}

std::string structure_of(const Design& design) {
  if (design.detail.core.kind == ImageCore::kAbsent) return branch_text(design.main);
  return "sum(" + branch_text(design.detail) + "," + branch_text(design.main) + ")";
}

double resampling_cost(Rate x, Rate y) {
  const double down = y.factor == 1 ? 4 : 3 + y.depth * (1.1 + 2.0 / y.factor);
  const double across = x.factor == 1 ? 0 : 7 + 2.0 * x.depth + 8.0 / x.factor;
  return down + across / y.factor;
}

double core_cost(ImageCore::Kind kind, int width, int height, int terms, Rate x, Rate y) {
  constexpr int kSide = 2048;  // of a typical picture
  const int columns = kSide / x.factor, rows = kSide / y.factor;
  if (kind == ImageCore::kFft) {
    return ::ff::kernels::image::best_fft_tile(width + x.depth - 1, height + y.depth - 1, columns,
                                               rows, 1)
               .cost /
           (kSide * kSide / 8.0);
  }
  const double cost = kind == ImageCore::kDirect ? fir_cost(width, height)
                      : kind == ImageCore::kSeparable
                          ? terms * (fir_cost(1, height) + 0.75 * width + 1.5)
                      : kind == ImageCore::kSparse ? 0.95 * terms + 1
                                                   : 0.95 * terms + 6;
  return cost / (x.factor * y.factor);
}

}  // namespace ffconv::image
