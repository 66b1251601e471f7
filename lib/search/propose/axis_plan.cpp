#include "search/propose/axis_plan.h"

#include <algorithm>
#include <cmath>

#include "base/limits.h"
#include "dsp/taps.h"
#include "schedule/cost/cost.h"

namespace ff::search {
namespace {

constexpr std::size_t kMostStages = 3;
// Predictions are rough, so a plan stays in until another is this much cheaper.
constexpr double kCostSlack = 0.8;
constexpr double kNegligible = 0.01;  // of an error

// Ever wider windows, each with the error that it leaves outside.
using Ladder = std::vector<std::pair<double, Span>>;

// Those that are worth covering, and then some that leave room for the filters' skirts.
std::vector<Span> windows_for(const AxisPlan& bare, const Ladder& ladder) {
  constexpr int kWidenings = 4;
  std::vector<Span> windows;
  for (const auto& [cut, window] : ladder) {
    if (cut >= kNegligible * bare.error) windows.push_back(window);
  }
  if (windows.empty() || bare.stages.empty()) return windows;
  const Span widest = windows.back();
  for (int step = 1; step <= kWidenings; ++step) {
    const int room =
        (support_width(bare.stages, 1) - total_factor(bare.stages)) * step * 5 / (8 * kWidenings);
    windows.push_back({widest.first - room, widest.last + room});
  }
  return windows;
}

void prune(std::vector<AxisPlan>& plans) {
  keep_promising(plans, kCostSlack, [](const AxisPlan& plan) { return factors_of(plan.stages); });
}

// Plans whose core is still one tap, and whose error is that of the resampling alone.
std::vector<AxisPlan> plan_stages(AxisModel& model, const AxisBrief& brief) {
  const Node one_tap = Fir{brief.axis};
  std::map<int, std::vector<AxisPlan>> by_factor;
  by_factor[1] = {{.stages = {}, .cost = subtree_cost(one_tap, brief.dims)}};
  for (int total = 2; total <= std::min(limits::kTotalFactor, model.taps()); total *= 2) {
    if (model.floor(total) > std::min(brief.errors.most, 0.7 * model.energy())) break;
    std::vector<AxisPlan> plans;
    for (int above = 1; above < total; above *= 2) {
      for (const Stage& stage : stage_choices(model, above, total / above, brief.errors)) {
        const double added = model.floor(total) - model.floor(above) +
                             model.leakage(above, stage.factor, stage.prefilter) +
                             model.leakage(above, stage.factor, stage.interpolator);
        for (AxisPlan plan : by_factor[above]) {
          plan.error += added;
          if (plan.stages.size() == kMostStages || plan.error > brief.errors.most) continue;
          plan.stages.push_back(stage);
          plan.cost = subtree_cost(planned_tree(plan, brief.axis, one_tap), brief.dims);
          plans.push_back(std::move(plan));
        }
      }
    }
    prune(plans);
    by_factor[total] = std::move(plans);
  }
  std::vector<AxisPlan> all;
  for (const auto& [total, plans] : by_factor) all.insert(all.end(), plans.begin(), plans.end());
  return all;
}

// Gives the plan a core that covers `window`, and centres it there as far as the latency allows.
void cover(AxisPlan& plan, Span window, int earliest) {
  const double missing = window.width() - useful_width(plan.stages, 0);
  plan.core = std::max(1, int(std::lround(missing / total_factor(plan.stages))));
  const int width = support_width(plan.stages, plan.core);
  plan.first = floor_div(window.first + window.last + 1 - width, 2);
  if (plan.first >= earliest) return;
  plan.core = std::max(1, plan.core - (earliest - plan.first) / total_factor(plan.stages));
  plan.first = earliest;
}

}  // namespace

std::vector<Stage> stage_choices(AxisModel& model, int above, int factor, ErrorRange errors) {
  const double enough = std::max(errors.least, model.floor(above * factor)) / 10;
  std::vector<Stage> stages;
  int narrower = 0;
  for (const int taps_per_phase : {1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16}) {
    const int width = taps_per_phase * factor;
    if (width > kWidestFilter || (width * above > 2 * model.taps() && narrower > 0)) break;
    const double leakage = model.leakage(above, factor, width);
    if (leakage > errors.most) continue;
    stages.push_back({factor, width, width});
    if (narrower > 0)
      stages.insert(stages.end(), {{factor, narrower, width}, {factor, width, narrower}});
    narrower = width;
    if (leakage < enough) break;
  }
  return stages;
}

std::vector<int> factors_of(const Stages& stages) {
  std::vector<int> factors;
  for (const Stage& stage : stages) factors.push_back(stage.factor);
  return factors;
}

Node resampled(Node child, Axis axis, const Stage& stage) {
  return Resample{axis,
                  0,
                  stage.factor,
                  FreeFilter{stage.prefilter},
                  FreeFilter{stage.interpolator},
                  std::move(child)};
}

Node planned_tree(const AxisPlan& plan, Axis axis, Node core) {
  for (auto stage = plan.stages.rbegin(); stage != plan.stages.rend(); ++stage) {
    core = resampled(std::move(core), axis, *stage);
  }
  delay(core, axis, plan.first);
  return core;
}

double cost_below(const Node& core, Axis axis, int factor, int dims) {
  const Stage stage = {factor, factor, factor};
  return subtree_cost(factor == 1 ? core : resampled(core, axis, stage), dims);
}

Node dense_leaf(Axis axis, int width, int factor, int dims) {
  // An FFT is about half as fast in short calls, so it has to gain clearly in long ones.
  constexpr double kClearGain = 1.2;
  const Node fir = Fir{axis, 0, width}, fft = Fft{0, width};
  const auto cost = [&](const Node& leaf) { return cost_below(leaf, axis, factor, 1); };
  return dims == 1 && kClearGain * cost(fft) < cost(fir) ? fft : fir;
}

std::vector<AxisPlan> plan_axis(AxisModel& model, const AxisBrief& brief) {
  constexpr double kLadderStep = 0.7;
  Ladder ladder;
  const double loosest = std::min(brief.errors.most, 0.8 * model.energy());
  for (int step = 0; loosest * std::pow(kLadderStep, step) > kNegligible * brief.errors.least;
       ++step) {
    const double cut = loosest * std::pow(kLadderStep, step);
    ladder.emplace_back(cut, model.window(cut));
  }
  // Beyond that of the single tap that the stages were priced with.
  std::map<std::pair<int, int>, double> core_costs;
  const auto core_cost = [&](int width, int factor) {
    const auto [place, is_new] = core_costs.try_emplace({width, factor});
    if (!is_new) return place->second;
    const Node core = dense_leaf(brief.axis, width, factor, brief.dims);
    return place->second = cost_below(core, brief.axis, factor, brief.dims) -
                           cost_below(Fir{brief.axis}, brief.axis, factor, brief.dims);
  };
  std::vector<AxisPlan> plans;
  for (const AxisPlan& bare : plan_stages(model, brief)) {
    int previous_core = 0;
    for (const Span window : windows_for(bare, ladder)) {
      AxisPlan plan = bare;
      cover(plan, window, brief.earliest);
      if (std::exchange(previous_core, plan.core) == plan.core) continue;
      if (plan.core > limits::kFittedValues && !plan.stages.empty()) break;
      const int width = support_width(plan.stages, plan.core);
      plan.error = model.error(plan.stages, {plan.first, plan.first + width - 1});
      plan.cost += brief.core_weight * core_cost(plan.core, total_factor(plan.stages));
      if (plan.error <= brief.errors.most) plans.push_back(std::move(plan));
    }
  }
  prune(plans);
  return plans;
}

}  // namespace ff::search
