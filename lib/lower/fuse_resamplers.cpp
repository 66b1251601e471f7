#include "lower/fuse_resamplers.h"

#include "cost/cost.h"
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
  if (subtree_cost(fused, dims) < subtree_cost(tree, dims)) tree = fused;
}

}  // namespace ff::lowering
