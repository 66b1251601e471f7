#include "lower/fuse_resamplers.h"

#include "cost/model.h"
#include "design/taps.h"
#include "design/towers.h"

namespace ff::lowering {
namespace {

FreeFilter combined(const std::vector<double>& outer, const std::vector<double>& inner,
                    int factor) {
  std::vector<double> taps = convolve(dilate(inner, factor), outer);
  return {int(taps.size()), std::move(taps)};
}

}  // namespace

void fuse_resamplers(Node& tree, int dims) {
  for (Node* child : children(tree)) fuse_resamplers(*child, dims);
  const auto* outer = tree.as<Resample>();
  const auto* inner = outer != nullptr ? outer->child->as<Resample>() : nullptr;
  if (inner == nullptr || inner->axis != outer->axis) return;
  const Node fused =
      Resample{outer->axis,
               outer->offset + inner->offset * outer->factor,
               outer->factor * inner->factor,
               combined(prefilter_taps(*outer), prefilter_taps(*inner), outer->factor),
               combined(interpolator_taps(*outer), interpolator_taps(*inner), outer->factor),
               inner->child};
  // Not the user's calibration: a design gives the same code on every machine.
  const CostModel& model = built_in_model(16);
  const auto time = [&](const Node& node) {
    return model.time(subtree_work(node, dims, model.lanes), dims);
  };
  if (time(fused) < time(tree)) tree = fused;
}

}  // namespace ff::lowering
