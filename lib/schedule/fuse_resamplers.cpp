#include "schedule/fuse_resamplers.h"

#include "design/towers.h"
#include "dsp/taps.h"
#include "schedule/cost/model.h"

namespace ff {
namespace {

FreeFilter combined(const Resample& outer, const Resample& inner, RateFilter Resample::*filter,
                    std::vector<double> (*taps)(const Resample&)) {
  return {
      width(outer.*filter, outer.factor) + (width(inner.*filter, inner.factor) - 1) * outer.factor,
      convolve(dilate(taps(inner), outer.factor), taps(outer))};
}

}  // namespace

void fuse_resamplers(Node& tree, int dims) {
  for (Node* child : children(tree)) fuse_resamplers(*child, dims);
  const auto* outer = tree.as<Resample>();
  const auto* inner = outer != nullptr ? outer->child->as<Resample>() : nullptr;
  if (inner == nullptr || inner->axis != outer->axis) return;
  const Node fused = Resample{outer->axis,
                              outer->offset + inner->offset * outer->factor,
                              outer->factor * inner->factor,
                              combined(*outer, *inner, &Resample::prefilter, prefilter_taps),
                              combined(*outer, *inner, &Resample::interpolator, interpolator_taps),
                              inner->child};
  // Not the user's calibration: a design gives the same code on every machine.
  const CostModel& model = built_in_model(16);
  const auto time = [&](const Node& node) {
    return model.time(subtree_work(node, dims, model.lanes), dims);
  };
  if (time(fused) < time(tree)) tree = fused;
}

}  // namespace ff
