#include "search/propose/tidy.h"

#include <algorithm>

#include "design/structure.h"
#include "dsp/taps.h"
#include "schedule/fuse_resamplers.h"
#include "search/parts.h"
#include "search/propose/axis_plan.h"

namespace ff::search {

std::optional<Node> tidied(const Node& tree, TargetModel& model, int max_latency) {
  const Shape& shape = model.target().shape;
  if (!nest_of(tree, shape.dims) || !tree.as<Resample>() || uses_target_taps(tree)) return {};
  Node tidy = unfitted(tree);
  fuse_resamplers(tidy, shape.dims);
  tidy = unfitted(tidy);
  int factor = 1;
  for (auto* op = tidy.as<Resample>(); op != nullptr; op = op->child->as<Resample>()) {
    factor *= op->factor;
    if (const auto* fft = op->child->as<Fft>(); fft != nullptr && shape.dims == 1)
      *op->child = dense_leaf(Axis::x, fft->width, factor, 1);
    const Stage stage = stage_of(*op);
    if (std::max(stage.prefilter, stage.interpolator) > kWidestFilter) return {};
    op->prefilter = FreeFilter{ceil_div(stage.prefilter, op->factor) * op->factor};
    op->interpolator = FreeFilter{ceil_div(stage.interpolator, op->factor) * op->factor};
  }
  const Nest nest = nest_of(tidy, shape.dims).value_or(Nest());
  for (const Axis axis : axes_of(shape)) {
    const Span span = support(tidy, axis);
    const int first = model.along(axis).best_start(nest.stages[int(axis)], span.width());
    delay(tidy, axis, (shape.dims == 1 ? std::max(first, -max_latency) : first) - span.first);
  }
  if (structure_text(tidy) == structure_text(tree)) return {};
  return tidy;
}

}  // namespace ff::search
