#include "cost/cost.h"

#include <bit>
#include <cmath>

#include "design/towers.h"

namespace ff {
namespace {

constexpr double kMultiplyAdd = 0.009;

double operations(const Node& node, int dims) {
  double below = 0;
  for (const Node* child : children(node)) below += operations(*child, dims);
  const double pass = dims == 1 ? 1.5 : 4;
  return match(
      node, [&](const Fir& fir) { return pass + fir.width; },
      [&](const Fft& fft) { return dims * (60 + 0.8 * std::pow(std::log2(fft.width + 1), 2)); },
      [&](const Tiir& tiir) { return pass + (tiir.axis == Axis::x ? 18 : 10); },
      [&](const Sparse& sparse) { return pass + 2 * sparse.count; },
      [&](const Cascade&) { return below; }, [&](const Sum&) { return below; },
      [&](const Stride& op) {
        return below + (pass + op.tower.order + 2) * std::countr_zero(unsigned(op.factor));
      },
      [&](const Resample& op) {
        const double taps = std::ceil(1.0 * width(op.prefilter, op.factor) / op.factor) +
                            std::ceil(1.0 * width(op.interpolator, op.factor) / op.factor);
        return pass + taps + (op.axis == Axis::x ? 2 : 0) + below / op.factor;
      });
}

}  // namespace

double subtree_cost(const Node& subtree, int dims) {
  return kMultiplyAdd * operations(subtree, dims);
}

double cost(const Node& tree, const Shape& shape) {
  return subtree_cost(tree, shape.dims) + (shape.dims == 2 ? 0.08 : 0);
}

}  // namespace ff
