#include "search/baselines/plan_image.h"

#include <cmath>

#include "base/limits.h"
#include "conv/image/plan/exact.h"
#include "conv/image/plan/planner.h"
#include "search/parts.h"

namespace ff::search {
namespace {

namespace planner = ffconv::image;

// `share` of the core's energy may be left out. Empty once the terms would not fit in a record.
std::vector<Node> core_terms(const planner::CoreDesign& core, double share) {
  planner::Matrix rest = planner::taps_of(core);
  const double negligible = share * planner::energy_of(rest.values);
  const double sum = planner::sum_of(rest.values);
  std::vector<planner::Term> terms;
  while (planner::energy_of(rest.values) > negligible) {
    if (std::ssize(terms) * (core.width + core.height) > limits::kFittedValues) return {};
    terms.push_back(planner::take_term(rest));
  }
  // What was left out must not change a flat picture.
  const double kept = sum - planner::sum_of(rest.values);
  const double gain = std::abs(sum - kept) < 0.1 * std::abs(sum) ? sum / kept : 1;
  std::vector<Node> nodes;
  for (auto& [column, row] : terms) {
    for (double& tap : row) tap *= gain;
    nodes.emplace_back(Cascade{{Fir{Axis::x, 0, core.width, {row.rbegin(), row.rend()}},
                                Fir{Axis::y, 0, core.height, {column.rbegin(), column.rend()}}}});
  }
  return nodes;
}

std::optional<Node> branch_tree(const planner::BranchDesign& branch, const Shape& shape,
                                double share) {
  std::vector<Node> terms = core_terms(branch.core, share);
  if (terms.empty()) return {};
  Node tree = sum_of(std::move(terms));
  for (const Axis along : kAxes) {
    const planner::AxisDesign& axis = along == Axis::x ? branch.x : branch.y;
    const int width = int(axis.prefilter.size()),
              taps = along == Axis::x ? branch.core.width : branch.core.height;
    if (axis.factor > 1) {
      tree = Resample{along,
                      0,
                      axis.factor,
                      FreeFilter{width, {axis.prefilter.rbegin(), axis.prefilter.rend()}},
                      FreeFilter{width, {axis.prefilter.begin(), axis.prefilter.end()}},
                      tree};
    }
    delay(tree, along,
          (shape.along(along) - 1) / 2 - axis.start - (axis.depth() + taps - 2) * axis.factor -
              (width - 1));
  }
  return tree;
}

}  // namespace

Node planned_image_tree(const Target& target, double min_snr_db, ffconv::MakeAnalyser* analyser) {
  constexpr double kSpareDb = 0.25, kLeftOut = 0.02;  // for the terms that are left out
  const Shape& shape = target.shape;
  const std::vector<float> taps(target.taps.values.begin(), target.taps.values.end());
  const planner::Design design =
      planner::plan_image(planner::kernel_of(taps.data(), shape.width, shape.height),
                          min_snr_db + kSpareDb, {analyser, true});
  Node exact = Fft{.width = shape.width, .height = shape.height, .from_target = true};
  const bool resamples = design.main.x.factor * design.main.y.factor > 1;
  if (!resamples && design.main.core.kind != planner::ImageCore::kSeparable) return exact;
  const double share = std::max(1e-14, kLeftOut * std::pow(10, -min_snr_db / 10));
  std::optional<Node> tree = branch_tree(design.main, shape, share);
  if (const auto detail = branch_tree(design.detail, shape, 1e-14); tree && detail)
    tree = Sum{{*detail, *tree}};
  return tree && fitted_values(*tree) <= limits::kFittedValues ? *tree : exact;
}

}  // namespace ff::search
