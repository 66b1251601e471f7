#include "conv/image/plan/design.h"

namespace ffconv::image {
namespace {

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

}  // namespace

ImagePlan plan_of(const Design& design) {
  return {branch_of(design.main), branch_of(design.detail)};
}

std::string structure_of(const Design& design) {
  if (design.detail.core.kind == ImageCore::kAbsent) return branch_text(design.main);
  return "sum(" + branch_text(design.detail) + "," + branch_text(design.main) + ")";
}

}  // namespace ffconv::image
