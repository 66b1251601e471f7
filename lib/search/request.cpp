#include "search/request.h"

#include <limits>

#include "base/limits.h"
#include "design/structure.h"
#include "schedule/cost/cost.h"
#include "search/baselines/baselines.h"
#include "search/normalize.h"
#include "search/parts.h"

namespace ff::search {
namespace {

// A varied tree may carry its parent's mark anywhere.
void mark_aligned(Node& tree, const Request& request) {
  for (Node* node : all_nodes(tree)) {
    if (auto* op = node->as<Resample>()) op->aligned = request.aligns && node == &tree;
  }
  if (auto* root = tree.as<Resample>()) root->aligned &= latency(tree) <= request.max_latency;
}

}  // namespace

Proposals::Proposals(const Request& request, std::unordered_set<std::string> tried)
    : request_(request),
      tried_(std::move(tried)),
      // A baseline is shown as it is, however slow.
      most_cost_(request.method == "search" ? exact_cost(request.target)
                                            : std::numeric_limits<double>::infinity()) {}

bool Proposals::offer(Node tree) {
  const Shape& shape = request_.target.shape;
  if (missing() <= 0 || !is_valid(tree, shape)) return false;
  if (request_.method == "search") tree = normalized(std::move(tree), shape);
  if (shape.dims == 1) mark_aligned(tree, request_);
  const bool is_late = shape.dims == 1 && latency(tree) > request_.max_latency;
  if (is_late || fitted_values(tree) > limits::kFittedValues || !is_valid(tree, shape) ||
      cost(tree, shape) > most_cost_ || !tried_.insert(structure_text(tree)).second) {
    return false;
  }
  trees_.push_back(std::move(tree));
  return true;
}

}  // namespace ff::search
