#include "schedule/cost/cost.h"

#include "schedule/cost/model.h"

namespace ff {

double cost(const Node& tree, const Shape& shape) {
  const CostModel& model = active_model();
  return model.time(design_work(tree, shape, model.lanes), shape.dims);
}

double subtree_cost(const Node& subtree, int dims, int call) {
  const CostModel& model = active_model();
  return model.time(subtree_work(subtree, dims, model.lanes, call), dims);
}

}  // namespace ff
