#include "fit/start/separable_sum.h"

#include <algorithm>
#include <cmath>

namespace ff {
namespace {

template <class AnyNode>
std::vector<AnyNode*> branches(AnyNode& tree) {
  return tree.template as<Sum>() ? children(tree) : std::vector<AnyNode*>{&tree};
}

void set_truncated_svd(Node& tree, Kernel left, double constant) {
  const auto ones = [&](Axis axis) {
    return Signal{0, 1, std::vector<double>(support(tree, axis).width(), 1)};
  };
  left.terms.push_back({scaled(ones(Axis::x), constant), ones(Axis::y)});
  for (Node* branch : branches(tree)) {
    const OuterProduct term = leading_term(left);
    for (Node* stage : children(*branch)) {
      Fir& fir = *stage->as<Fir>();
      fir.taps = window(term[int(fir.axis)], {0, fir.width - 1}).values;
    }
    subtract(left, {{term}});
  }
}

}  // namespace

bool is_separable_sum(const Node& tree, const Shape& shape) {
  const auto is_full = [&](const Node* stage) {
    const auto* fir = stage->as<Fir>();
    return fir != nullptr && !fir->target_term && fir->offset == 0 &&
           fir->width == shape.along(fir->axis);
  };
  return std::ranges::all_of(branches(tree), [&](const Node* branch) {
    const std::vector<const Node*> stages = children(*branch);
    return branch->as<Cascade>() && stages.size() == 2 && std::ranges::all_of(stages, is_full) &&
           own_axis(*stages[0]) != own_axis(*stages[1]);
  });
}

void fit_separable_sum(Node& tree, const Goal& goal) {
  Node trial = tree;
  double least = HUGE_VAL;
  const auto mismatch = [&](double constant) {
    set_truncated_svd(trial, goal.kernel, constant);
    const Evaluation result = Problem(trial, goal, no_values).evaluate();
    if (result.loss < least) least = result.loss, tree = trial;
    return constant / goal.flat_weight + result.flat_errors.front();
  };
  // The secant method. The first guess spreads the missing sum evenly.
  constexpr int kMostSteps = 8;
  const double settled = 1e-7 * std::sqrt(goal.energy);
  double before = 0, before_mismatch = mismatch(0);
  double now = -before_mismatch / support(tree, Axis::x).width() / support(tree, Axis::y).width();
  for (int step = 0; step < kMostSteps && std::abs(before_mismatch) > settled && std::isfinite(now);
       ++step) {
    const double now_mismatch = mismatch(now);
    const double next = now - now_mismatch * (now - before) / (now_mismatch - before_mismatch);
    before = now, before_mismatch = now_mismatch, now = next;
  }
}

}  // namespace ff
