#include "cost/cost.h"

#include "cost/model.h"

namespace ff {

double cost(const Node& tree, const Shape& shape) {
  const CostModel& model = active_model();
  return model.time(design_work(tree, shape, model.lanes), shape.dims);
}

double subtree_cost(const Node& subtree, int dims) {
  const CostModel& model = active_model();
  return model.time(subtree_work(subtree, dims, model.lanes), dims);
}

}  // namespace ff
