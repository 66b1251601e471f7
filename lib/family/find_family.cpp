#include "family/find_family.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "cost/cost.h"
#include "design/bounds.h"
#include "design/error.h"
#include "family/core_fit.h"
#include "fit/fit.h"

namespace ff {
namespace {

using Taps = std::vector<double>;

constexpr int kWidestCore = 511, kLargestFactor = 64, kDeepestFilter = 8;
// Ratios of the parameter. Each range adds code, so it has a least length.
constexpr double kStep = 1.04, kShortestRange = 1.35, kLongestRange = 2.5;
// How much dearer a range may be than the best structure for one of its values.
constexpr double kSlack = 1.12;

double three_digits(double value) {
  const double scale = std::pow(10, 2 - std::floor(std::log10(value)));
  return std::round(value * scale) / scale;
}

// Gives the prefilter, and each phase of the interpolator, a sum of 1: flat input then stays flat.
void make_flat(Resample& resample) {
  Taps& prefilter = std::get<FreeFilter>(resample.prefilter).taps;
  Taps& interpolator = std::get<FreeFilter>(resample.interpolator).taps;
  const double total = std::accumulate(prefilter.begin(), prefilter.end(), 0.0);
  for (double& tap : prefilter) tap /= total;
  Taps sums(resample.factor);
  for (std::size_t i = 0; i < interpolator.size(); ++i) sums[i % sums.size()] += interpolator[i];
  for (std::size_t i = 0; i < interpolator.size(); ++i) interpolator[i] /= sums[i % sums.size()];
}

// Works from the narrowest member to the widest. Resamplers that suit a member also suit the wider
// ones, whose band is smaller, so only the core has to grow within a range.
class FamilySearch {
 public:
  explicit FamilySearch(const FamilyRequest& request)
      : request_(request), formula_(formula_named(request.family)) {}

  FamilyDesign run() const {
    const bool ascends = formula_.reach(request_.to) > formula_.reach(request_.from);
    const double end = ascends ? request_.to : request_.from;
    FamilyDesign design = {formula_.name, formula_.parameter, request_.dims};
    for (double start = ascends ? request_.from : request_.to; start != end;) {
      design.ranges.push_back(next_range(start, end));
      start = ascends ? design.ranges.back().to : design.ranges.back().from;
    }
    if (!ascends) std::ranges::reverse(design.ranges);
    return design;
  }

 private:
  bool meets_floors(const FamilyQuality& quality) const {
    return quality.snr_db >= request_.min_snr &&
           quality.l1_error <= request_.max_l1_error.value_or(INFINITY);
  }

  // In 2D, with the same structure along both axes.
  double price(const Node& tree) const {
    if (request_.dims == 1) return subtree_cost(tree, 1);
    Node both = along_y(tree);
    Node& core = *all_nodes(both).back();
    core = Cascade{{core, tree}};
    return subtree_cost(both, 2);
  }

  // The narrowest core, from the tree's own on, that meets the floors.
  std::optional<Node> widened(const Node& tree, const Taps& target) const {
    const int factor = period(tree, Axis::x);
    const int widest = std::min(kWidestCore, int(target.size()) / factor + 8);
    for (int width = core_of(tree).width; width <= widest; width += factor == 1 ? 2 : 1) {
      Node fitted = fit_core(with_core_width(tree, width), target);
      if (meets_floors(member_quality(fitted, target))) return fitted;
    }
    return {};
  }

  // Unfitted resamplers, cheapest first, round cores that span `width` taps.
  std::vector<Node> proposals(int width) const {
    std::vector<Node> trees;
    for (int factor = 2; factor <= kLargestFactor && 4 * factor <= width; factor *= 2) {
      for (int depths = 4; depths <= 2 * kDeepestFilter; ++depths) {
        const Node tree = Resample{Axis::x,
                                   0,
                                   factor,
                                   FreeFilter{(depths + 1) / 2 * factor},
                                   FreeFilter{depths / 2 * factor},
                                   Node(Fir{})};
        trees.push_back(with_core_width(tree, std::clamp(width / factor, 3, kWidestCore)));
      }
    }
    std::ranges::stable_sort(trees, {}, [&](const Node& tree) { return price(tree); });
    return trees;
  }

  // Whether what lies beyond a resampler's band is weak enough to be lost.
  bool fits_band(const Taps& taps, int factor) const {
    double energy = 0, kept = 0;
    for (std::size_t lag = 0; lag < taps.size(); ++lag) {
      const double angle = std::numbers::pi * double(lag) / factor;
      const double sum =
          std::inner_product(taps.begin() + long(lag), taps.end(), taps.begin(), 0.0);
      if (lag == 0) energy = sum;
      kept += sum / factor * (lag == 0 ? 1 : 2 * std::sin(angle) / angle);
    }
    return energy - kept < energy * std::pow(10, -request_.min_snr / 10);
  }

  // The structures that meet the floors at one value: an FIR, and the cheapest of each factor.
  std::vector<Node> structures(double value) const {
    const Taps taps = formula_.taps(value);
    const Target target = make_target({int(taps.size()), 1, taps}, 1);
    std::vector<Node> found;
    if (const auto fir = widened(Fir{}, taps)) found.push_back(*fir);
    double best = found.empty() ? INFINITY : price(found[0]);
    for (Node& tree : proposals(found.empty() ? int(taps.size()) : core_of(found[0]).width)) {
      const int factor = period(tree, Axis::x);
      const auto is_alike = [&](const Node& other) { return period(other, Axis::x) == factor; };
      if (price(tree) > kSlack * best) break;
      if (std::ranges::any_of(found, is_alike) || !fits_band(taps, factor)) continue;
      delay(tree, Axis::x, int(taps.size()) / 2);
      tree = fit_tree(unfitted(tree), target);
      make_flat(std::get<Resample>(tree.op));
      if (const auto fitted = widened(with_core_width(tree, 1), taps)) {
        found.push_back(*fitted);
        best = std::min(best, price(*fitted));
      }
    }
    std::ranges::stable_sort(found, {}, [&](const Node& tree) { return price(tree); });
    return found;
  }

  FamilyRange next_range(double start, double end) const {
    for (Node& tree : structures(start)) {
      // An FIR on an image is little code, and each tap counts.
      const bool may_be_short = request_.dims == 2 && tree.as<Fir>() != nullptr;
      double budget = INFINITY;
      std::optional<FamilyRange> range;
      for (int steps = 1; std::pow(kStep, steps) <= kLongestRange; ++steps) {
        const double ratio = std::pow(kStep, steps);
        const double limit = three_digits(start < end ? start * ratio : start / ratio);
        const bool is_last = start < end ? limit * kStep > end : limit / kStep < end;
        const double stop = is_last ? end : limit;
        const auto wider = widened(tree, formula_.taps(stop));
        if (!wider) break;
        budget = std::min(budget, kSlack * price(*wider));
        if (range && !is_last && (may_be_short || ratio > kShortestRange)) {
          if (price(*wider) > budget) break;
          const auto is_cheaper = [&](const Node& rival) {
            return kSlack * price(rival) < price(*wider);
          };
          if (steps % 4 == 0 && std::ranges::any_of(structures(stop), is_cheaper)) break;
        }
        FamilyRange longer =
            fit_range(*wider, formula_, std::min(start, stop), std::max(start, stop));
        if (!meets_floors(longer.quality)) break;
        range = std::move(longer);
        tree = *wider;
        if (is_last) break;
      }
      if (range) return *range;
    }
    throw Error(std::string("no structure meets the floors at ") + formula_.parameter + " " +
                Json(start).text());
  }

  FamilyRequest request_;
  const Formula& formula_;
};

}  // namespace

FamilyDesign find_family(const FamilyRequest& request) {
  const Formula& formula = formula_named(request.family);
  if (!(formula.least <= request.from && request.from < request.to && request.to <= formula.most)) {
    throw UsageError(std::string("--from must be below --to, and ") + formula.parameter + " from " +
                     Json(formula.least).text() + " to " + Json(formula.most).text());
  }
  return FamilySearch(request).run();
}

}  // namespace ff
