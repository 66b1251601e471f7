#include "schedule/planned_tree.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "design/bounds.h"
#include "design/interpreter.h"
#include "design/towers.h"
#include "dsp/taps.h"
#include "kernels/image/image_cost.h"

namespace ff::lowering {
namespace {

namespace engine = kernels::image;

bool holds_resampler(const Node& tree) {
  return std::ranges::any_of(all_nodes(tree),
                             [](const Node* node) { return node->as<Resample>(); });
}

engine::Rate rate_of(const PlannedAxis& axis) {
  return {axis.factor,
          int(axis.prefilter.size() + axis.interpolator.size() + axis.factor) / (2 * axis.factor)};
}

double branch_cycles(const PlannedBranch& branch) {
  const engine::Rate x = rate_of(branch.x), y = rate_of(branch.y);
  const auto kind = branch.uses_fft ? engine::ImageCore::kFft : engine::ImageCore::kDirect;
  return engine::resampling_cost(x, y) +
         engine::core_cost(kind, branch.width, branch.height, 0, x, y);
}

// About what the scheduled kernels would take, which spend half as long outside the core.
double scheduled_cycles(const PlannedBranch& branch) {
  double core = 0;
  for (const Node* node : all_nodes(branch.core)) {
    if (const auto* fir = node->as<Fir>()) core += 1 + 0.6 * fir->width;
  }
  return engine::resampling_cost(rate_of(branch.x), rate_of(branch.y)) / 2 +
         core / (branch.x.factor * branch.y.factor);
}

// The outer resamplers, one for each axis at most, and what they hold.
PlannedBranch branch_of(const Node& tree, const Shape& shape) {
  std::array<const Resample*, 2> resamplers = {};
  const Node* core = &tree;
  for (const Resample* op;
       (op = core->as<Resample>()) != nullptr && resamplers[int(op->axis)] == nullptr;) {
    resamplers[int(op->axis)] = op;
    core = &*op->child;
  }
  const Span x = support(*core, Axis::x), y = support(*core, Axis::y);
  PlannedBranch branch = {planned_axis(resamplers[0], x.last, (shape.width - 1) / 2),
                          planned_axis(resamplers[1], y.last, (shape.height - 1) / 2), *core,
                          x.width(), y.width()};
  branch.uses_fft = engine::dense_kind(x.width(), y.width(), rate_of(branch.x),
                                       rate_of(branch.y)) == engine::ImageCore::kFft;
  return branch;
}

}  // namespace

PlannedAxis planned_axis(const Resample* resample, int last, int centre) {
  if (resample == nullptr) return {1, centre - last};
  const int factor = resample->factor;
  const auto in_whole_phases = [&](std::vector<double> taps, const RateFilter& filter) {
    taps.resize(std::size_t(ceil_div(width(filter, factor), factor)) * factor);
    return taps;
  };
  const std::vector<double> down = in_whole_phases(prefilter_taps(*resample), resample->prefilter);
  const std::vector<double> up =
      in_whole_phases(interpolator_taps(*resample), resample->interpolator);
  const int depth = int(up.size()) / factor;
  PlannedAxis axis = {
      factor,
      centre - resample->offset - (depth - 1 + last) * factor - int(down.size() - 1),
      {down.rbegin(), down.rend()},
      {}};
  for (int phase = 0; phase < factor; ++phase) {
    for (int k = depth - 1; k >= 0; --k) axis.interpolator.push_back(up[k * factor + phase]);
  }
  return axis;
}

std::vector<double> PlannedBranch::taps() const {
  const auto* fft = core.as<Fft>();
  const std::vector<double> response =
      fft != nullptr ? fft->taps : impulse_response(core, 0, 0).grid.values;
  return {response.rbegin(), response.rend()};
}

PlannedTree as_planned(const Node& tree, const Shape& shape) {
  if (const auto* fft = tree.as<Fft>())
    return fft->size == 0 ? PlannedTree{branch_of(tree, shape)} : PlannedTree();
  // A search prices thousands of trees, and most have far too few terms.
  constexpr std::size_t kFewestNodes = 11;
  if (all_nodes(tree).size() < kFewestNodes) return {};
  PlannedTree planned;
  std::vector<Node> details;
  for (const Node* part : tree.as<Sum>() != nullptr ? children(tree) : std::vector{&tree}) {
    holds_resampler(*part) ? void(planned.push_back(branch_of(*part, shape)))
                           : details.push_back(*part);
  }
  if (planned.size() != 1 || holds_resampler(planned[0].core)) return {};
  if (!details.empty())
    planned.emplace_back(branch_of(Sum{std::move(details)}, shape)).uses_fft = false;
  double gain = 0;
  for (const PlannedBranch& branch : planned)
    gain += scheduled_cycles(branch) - branch_cycles(branch);
  return gain > 0 ? planned : PlannedTree();
}

double planned_cost(const PlannedTree& planned, int lanes) {
  constexpr double kNanosecondsPerCycle = 0.33;
  double cycles = 0;
  for (const PlannedBranch& branch : planned) cycles += branch_cycles(branch);
  return cycles / 8 * kNanosecondsPerCycle * std::pow(8.0 / lanes, 0.7);
}

}  // namespace ff::lowering
