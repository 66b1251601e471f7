#include "search/propose/stream_plan.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "schedule/cost/cost.h"
#include "search/parts.h"
#include "search/predict/tails.h"

namespace ff::search {
namespace {

using Candidates = std::vector<Candidate>;
using Taps = std::vector<double>;

void add(Candidates& all, Node tree, double error, double spread_db) {
  const double cost = subtree_cost(tree, 1);
  all.push_back({std::move(tree), error, spread_db, cost});
}

void prune(Candidates& all, double slack) {
  keep_promising(all, slack, [](const Candidate& candidate) { return outline(candidate.tree); });
}

// Resonators suit only a response that starts loud and dies away.
void add_resonators(Candidates& all, const Taps& taps, const AxisModel& model,
                    const std::vector<AxisPlan>& plans, const StreamBrief& brief) {
  constexpr int kMostResonators = 12;
  constexpr double kOptimism = 2, kSpread = 7;
  const Span span = model.window(brief.errors.least);
  if (model.outside(span.first, span.first + span.width() / 3.0) > model.energy() / 2) return;
  // The first samples of a resonator may be tiny, but it cannot start later than they do.
  int first = span.first;
  while (first > 0 && span.first - first < 64 && taps[first - 1] != 0) --first;
  const std::vector<double> shares = resonator_errors(taps, {first, span.last}, kMostResonators);
  for (int count = 1; count < std::ssize(shares); ++count) {
    const double error = model.energy() * std::min(1.0, kOptimism * shares[count]);
    if (error > brief.errors.most) continue;
    const auto bank = [&](int offset, int width) {
      return sum_of(std::vector<Node>(count, Tiir{Axis::x, offset, std::max(2, width)}));
    };
    add(all, bank(first, model.taps() - first), error, kSpread);
    for (const AxisPlan& plan : plans) {
      if (plan.stages.size() != 1 || plan.error < error / 10) continue;
      const Node core = bank(0, plan.core);
      const int factor = total_factor(plan.stages);
      const Node dense = dense_leaf(Axis::x, plan.core, factor, 1);
      if (cost_below(core, Axis::x, factor, 1) >= cost_below(dense, Axis::x, factor, 1)) continue;
      add(all, planned_tree(plan, Axis::x, core), error + plan.error, kSpread);
    }
    if (error < brief.errors.least) break;
  }
}

void add_sparse(Candidates& all, const Taps& taps, const StreamBrief& brief) {
  constexpr int kMostTaps = 256;
  const int most = std::min(kMostTaps, int(taps.size()));
  std::vector<int> order(taps.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::partial_sort(order, order.begin() + most, {},
                            [&](int n) { return std::pair(-std::abs(taps[n]), n); });
  std::vector<double> left(taps.size() + 1);
  for (int i = int(taps.size()) - 1; i >= 0; --i) {
    left[i] = left[i + 1] + taps[order[i]] * taps[order[i]] / brief.unit;
  }
  Span span = {order[0], order[0]};
  for (int count = 1; count <= most && left[count - 1] > brief.errors.least; ++count) {
    span = {std::min(span.first, order[count - 1]), std::max(span.last, order[count - 1])};
    const Node sparse = Sparse{Axis::x, span.first, span.width(), count};
    const bool pays =
        subtree_cost(sparse, 1) < subtree_cost(dense_leaf(Axis::x, span.width(), 1, 1), 1);
    if (pays && left[count] <= brief.errors.most) add(all, sparse, left[count], 0.5);
  }
}

std::vector<AxisPlan> plans_for(AxisModel& model, const StreamBrief& brief) {
  return plan_axis(model, {Axis::x, 1, -brief.max_latency, brief.errors});
}

void add_dense(Candidates& all, const std::vector<AxisPlan>& plans) {
  for (const AxisPlan& plan : plans) {
    const Node core = dense_leaf(Axis::x, plan.core, total_factor(plan.stages), 1);
    add(all, planned_tree(plan, Axis::x, core), plan.error, plan.stages.empty() ? 0.5 : 4);
  }
}

// The cost of the cheapest candidate that is better than any need be.
double cost_of_ample(const Candidates& all, const StreamBrief& brief) {
  double least = INFINITY;
  for (const Candidate& candidate : all) {
    if (candidate.error <= brief.errors.least) least = std::min(least, candidate.cost);
  }
  return least;
}

Candidates plan_head_and_tail(const Taps& taps, const AxisModel& model, const StreamBrief& brief,
                              double most_cost) {
  constexpr double kLeastHeadShare = 0.3;
  const int needed = model.window(brief.errors.least).width();
  Candidates all;
  for (const int width : {1, 6, 12, 24, 48, 96}) {
    if (4 * width > needed) break;
    const Span span = model.best_span(width);
    const Node head = Fir{Axis::x, span.first, width};
    if (subtree_cost(head, 1) > most_cost) break;
    if (model.outside(span.first, span.last) > (1 - kLeastHeadShare) * model.energy()) continue;
    Candidates tails;
    AxisModel smooth(smoothly_filled(taps, span), brief.unit);
    std::vector<AxisPlan> plans = plans_for(smooth, brief);
    std::erase_if(plans, [](const AxisPlan& plan) { return plan.stages.empty(); });
    add_dense(tails, plans);
    Taps rest = taps;
    std::fill(rest.begin() + span.first, rest.begin() + span.last + 1, 0.0);
    add_sparse(tails, rest, brief);
    add_resonators(tails, rest, AxisModel(rest, brief.unit), {}, brief);
    for (Candidate& tail : tails) {
      add(all, Sum{{head, std::move(tail.tree)}}, tail.error, tail.spread_db);
    }
  }
  return all;
}

// The same split, inside one resampler that the head and the tail share.
Candidates plan_shared_resampler(const Taps& taps, AxisModel& model, const StreamBrief& brief,
                                 int factor, double most_cost) {
  Taps low;
  for (std::size_t n = 0; n < taps.size(); n += factor) low.push_back(taps[n] * std::sqrt(factor));
  StreamBrief inner = brief;
  inner.max_latency = brief.max_latency / factor * 3 / 4;
  inner.errors.least = std::max(inner.errors.least, model.floor(factor));
  Candidates splits = plan_head_and_tail(low, {low, brief.unit}, inner, most_cost * factor);
  prune(splits, 0.95);
  Candidates all;
  for (const Stage& stage : stage_choices(model, 1, factor, brief.errors)) {
    const double error = model.floor(factor) + model.leakage(1, factor, stage.prefilter) +
                         model.leakage(1, factor, stage.interpolator);
    for (const Candidate& split : splits) {
      Node tree = resampled(split.tree, Axis::x, stage);
      delay(tree, Axis::x, 1 - (stage.prefilter + stage.interpolator) / 2);
      if (latency(tree) <= brief.max_latency) add(all, tree, error + split.error, split.spread_db);
    }
  }
  return all;
}

}  // namespace

Candidates plan_branch(const Taps& taps, AxisModel& model, const StreamBrief& brief) {
  const std::vector<AxisPlan> plans = plans_for(model, brief);
  Candidates all;
  add_dense(all, plans);
  add_sparse(all, taps, brief);
  add_resonators(all, taps, model, plans, brief);
  return all;
}

Candidates plan_stream(const Taps& taps, AxisModel& model, const StreamBrief& brief) {
  Candidates all = plan_branch(taps, model, brief);
  const double most_cost = cost_of_ample(all, brief);
  append(all, plan_head_and_tail(taps, model, brief, most_cost));
  for (const int factor : {2, 4}) {
    if (model.floor(factor) > std::min(brief.errors.most, 0.1)) break;
    append(all, plan_shared_resampler(taps, model, brief, factor, most_cost));
  }
  prune(all, 0);
  return all;
}

}  // namespace ff::search
