#include "search/propose/image_plan.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/limits.h"
#include "schedule/cost/cost.h"
#include "search/parts.h"
#include "search/predict/tails.h"
#include "search/propose/axis_plan.h"

namespace ff::search {
namespace {

using Plans = std::vector<AxisPlan>;

// The cheapest plans within `error`, one for each of a few sequences of factors.
std::vector<const AxisPlan*> cheapest(const Plans& by_cost, double error, std::size_t count) {
  std::vector<const AxisPlan*> found;
  std::set<std::vector<int>> kinds;
  for (const AxisPlan& plan : by_cost) {
    if (plan.error <= error && kinds.insert(factors_of(plan.stages)).second) found.push_back(&plan);
    if (found.size() == count) break;
  }
  return found;
}

// Each level resamples vertically first.
Node image_tree(const AxisPlan& x, const AxisPlan& y, int rank) {
  Node tree =
      sum_of(std::vector<Node>(rank, Cascade{{Fir{Axis::x, 0, x.core}, Fir{Axis::y, 0, y.core}}}));
  for (int level = int(std::max(x.stages.size(), y.stages.size())) - 1; level >= 0; --level) {
    if (level < std::ssize(x.stages)) tree = resampled(std::move(tree), Axis::x, x.stages[level]);
    if (level < std::ssize(y.stages)) tree = resampled(std::move(tree), Axis::y, y.stages[level]);
  }
  delay(tree, Axis::x, x.first);
  delay(tree, Axis::y, y.first);
  return tree;
}

std::vector<Candidate> plan_rank(TargetModel& model, int rank, ErrorRange errors) {
  constexpr double kLadderStep = 0.6;
  constexpr double kBelowResampling = 0.2;  // the vertical core usually runs on fewer columns
  const Shape& shape = model.target().shape;
  const double lost = model.rank_error(rank);
  errors.least = std::max(errors.least, lost / 30);
  const auto plans = [&](Axis axis, double core_weight) {
    return plan_axis(model.along(axis),
                     {axis, 2, -max_overhang(shape.along(axis)), errors, core_weight});
  };
  const Plans rows = plans(Axis::x, rank), columns = plans(Axis::y, rank * kBelowResampling);
  // One term fewer would do for errors far above what it leaves out.
  const double loosest = std::min(errors.most, 3 * model.rank_error(rank - 1));
  std::set<std::pair<const AxisPlan*, const AxisPlan*>> tried;
  std::vector<Candidate> all;
  for (int step = 0; loosest * std::pow(kLadderStep, step) >= errors.least; ++step) {
    const double error = loosest * std::pow(kLadderStep, step);
    for (const AxisPlan* y : cheapest(columns, error, 6)) {
      // Horizontal work sees few rows, so it can afford the smaller part of the error.
      for (const double share : {3.0, 1.0, 0.3, 0.1, 0.02}) {
        for (const AxisPlan* x : cheapest(rows, share * error, 3)) {
          if (rank * (x->core + y->core) > limits::kFittedValues || !tried.emplace(x, y).second)
            continue;
          Node tree = image_tree(*x, *y, rank);
          const double price = cost(tree, shape);
          all.push_back({std::move(tree), lost + x->error + y->error, 3, price});
        }
      }
    }
  }
  keep_promising(all, 0.8, [](const Candidate& candidate) { return outline(candidate.tree); });
  return all;
}

std::vector<Candidate> plan_terms(TargetModel& model, ErrorRange errors) {
  constexpr int kHighestRank = 48;
  std::vector<Candidate> all;
  for (int rank = 1; rank <= kHighestRank; rank += 1 + rank / 12) {
    if (model.rank_error(rank) > errors.most) continue;
    std::ranges::move(plan_rank(model, rank, errors), std::back_inserter(all));
    if (model.rank_error(rank) < errors.least) break;
  }
  return all;
}

std::vector<Candidate> plan_beside_spike(const Target& target, ErrorRange errors) {
  constexpr double kLeastSpikeShare = 0.2;
  const auto peak =
      std::ranges::max_element(target.taps.values, {}, [](double tap) { return std::abs(tap); });
  if (*peak * *peak < kLeastSpikeShare * target.energy) return {};
  const int index = int(peak - target.taps.values.begin()), width = target.shape.width;
  const int x = index % width, y = index / width;
  Grid smooth = target.taps;
  smooth.at(x, y) = smoothly_filled({peak - x, peak - x + width}, {x, x})[x];
  double energy = 0;
  for (const double tap : smooth.values) energy += tap * tap;
  const double share = energy / target.energy;
  if (share < errors.least) return {};
  const Target rest = make_target(std::move(smooth), 2);
  TargetModel model(rest);
  std::vector<Candidate> all =
      plan_terms(model, {errors.least / share, std::min(1.0, errors.most / share)});
  for (Candidate& candidate : all) {
    candidate.tree = Sum{{Cascade{{Fir{Axis::x, x}, Fir{Axis::y, y}}}, candidate.tree}};
    candidate.error *= share;
  }
  return all;
}

}  // namespace

std::vector<Candidate> plan_image(TargetModel& model, ErrorRange errors) {
  std::vector<Candidate> all = plan_terms(model, errors);
  std::ranges::move(plan_beside_spike(model.target(), errors), std::back_inserter(all));
  return all;
}

}  // namespace ff::search
