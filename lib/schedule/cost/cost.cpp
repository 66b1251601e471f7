#include "schedule/cost/cost.h"

#include "schedule/cost/model.h"
#include "schedule/fuse_resamplers.h"

namespace ff {

WorkVector lowered_work(const Node& tree, const Shape& shape, int lanes) {
  Node fused = unfitted(tree);
  fuse_resamplers(fused, shape.dims);
  return design_work(fused, shape, lanes);
}

double cost(const Node& tree, const Shape& shape) {
  const CostModel& model = active_model();
  return model.time(lowered_work(tree, shape, model.lanes), shape.dims);
}

double subtree_cost(const Node& subtree, int dims, int call) {
  const CostModel& model = active_model();
  return model.time(subtree_work(subtree, dims, model.lanes, call), dims);
}

}  // namespace ff
