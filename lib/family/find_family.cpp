#include "family/find_family.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <set>

#include "base/error.h"
#include "design/bounds.h"
#include "dsp/figures.h"
#include "family/core_fit.h"
#include "family/image_cost.h"
#include "fit/fit.h"
#include "schedule/cost/cost.h"

namespace ff {
namespace {

using Taps = std::vector<double>;

constexpr int kWidestCore = 511, kWideFir = 100, kDeepestFilter = 8, kHighestOrder = 4;
constexpr double kLongestRange = 2.5;

struct SearchLimits {
  int largest_fitted_factor, largest_factor;  // between the two, the resamplers are B-splines
  double step, shortest_range;                // as ratios of the parameter
  double slack;  // how much dearer a range may be than the best structure for one of its values
};
// A range adds much code to a stream, and little to an image.
constexpr SearchLimits kStreamLimits = {64, 64, 1.04, 1.35, 1.12};
constexpr SearchLimits kImageLimits = {16, 256, 1.02, 1.07, 1.05};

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

// Without the tails that hold a thousandth of the taps' magnitudes.
int strong_width(const Taps& taps) {
  double total = 0, tail = 0;
  for (const double tap : taps) total += std::abs(tap);
  int cut = 0;
  while ((tail += std::abs(taps[cut])) < total / 2000) ++cut;
  return int(taps.size()) - 2 * cut;
}

// Works from the narrowest member to the widest. Resamplers that suit a member also suit the wider
// ones, whose band is smaller, so only the core has to grow within a range.
class FamilySearch {
 public:
  explicit FamilySearch(const FamilyRequest& request)
      : request_(request),
        formula_(formula_named(request.family)),
        limits_(request.dims == 1 ? kStreamLimits : kImageLimits) {}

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

  double price(const Node& tree) const {
    return request_.dims == 1 ? subtree_cost(tree, 1) : family_image_cost(tree);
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
    for (int factor = 2; factor <= limits_.largest_factor && 4 * factor <= width; factor *= 2) {
      const auto propose = [&](const RateFilter& prefilter, const RateFilter& interpolator) {
        const Node tree = Resample{Axis::x, 0, factor, prefilter, interpolator, Node(Fir{})};
        trees.push_back(with_core_width(tree, std::clamp(width / factor, 3, kWidestCore)));
      };
      if (factor > limits_.largest_fitted_factor) {
        for (int order = 2; order <= kHighestOrder; ++order) propose(Tower{order}, Tower{order});
        continue;
      }
      for (int depths = 4; depths <= 2 * kDeepestFilter; ++depths)
        propose(FreeFilter{(depths + 1) / 2 * factor}, FreeFilter{depths / 2 * factor});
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
  std::vector<Node> structures(double value, const std::set<int>& barred_factors = {}) const {
    const Taps taps = formula_.taps(value);
    const Target target = make_target({int(taps.size()), 1, taps}, 1);
    std::vector<Node> found;
    // A wide FIR is slow to solve for, and only floors that no resampler meets would call for it.
    const bool is_wide = strong_width(taps) > kWideFir;
    const auto try_fir = [&] {
      if (barred_factors.contains(1)) return;
      if (const auto fir = widened(Fir{}, taps)) found.push_back(*fir);
    };
    if (!is_wide) try_fir();
    double best = found.empty() ? INFINITY : price(found[0]);
    for (Node& tree : proposals(found.empty() ? strong_width(taps) : core_of(found[0]).width)) {
      const int factor = period(tree, Axis::x);
      const auto is_alike = [&](const Node& other) { return period(other, Axis::x) == factor; };
      if (price(tree) > limits_.slack * best) break;
      if (barred_factors.contains(factor)) continue;
      if (std::ranges::any_of(found, is_alike) || !fits_band(taps, factor)) continue;
      if (factor <= limits_.largest_fitted_factor) {
        delay(tree, Axis::x, int(taps.size()) / 2);
        tree = fit_tree(unfitted(tree), target);
        make_flat(std::get<Resample>(tree.op));
      }
      if (const auto fitted = widened(with_core_width(tree, 1), taps)) {
        found.push_back(*fitted);
        best = std::min(best, price(*fitted));
      }
    }
    if (is_wide && found.empty()) try_fir();
    std::ranges::stable_sort(found, {}, [&](const Node& tree) { return price(tree); });
    return found;
  }

  // Each value up to which the tree stays cheap, with the core that it needs there.
  std::vector<std::pair<double, Node>> range_ends(Node tree, double start, double end) const {
    const double step = limits_.step;
    // An FIR on an image is little code, and each tap counts.
    const bool may_be_short = request_.dims == 2 && tree.as<Fir>() != nullptr;
    double budget = INFINITY;
    std::vector<std::pair<double, Node>> ends;
    for (int steps = 1; std::pow(step, steps) <= kLongestRange; ++steps) {
      const double ratio = std::pow(step, steps);
      const double limit = with_digits(start < end ? start * ratio : start / ratio, 3);
      const bool is_last = start < end ? limit * step > end : limit / step < end;
      const double stop = is_last ? end : limit;
      const auto wider = widened(tree, formula_.taps(stop));
      if (!wider) break;
      budget = std::min(budget, limits_.slack * price(*wider));
      if (steps > 1 && !is_last && (may_be_short || ratio > limits_.shortest_range)) {
        if (price(*wider) > budget) break;
        const auto is_cheaper = [&](const Node& rival) {
          return limits_.slack * price(rival) < price(*wider);
        };
        if (steps % 4 == 0 && std::ranges::any_of(structures(stop), is_cheaper)) {
          ends.emplace_back(stop, *wider);
          break;
        }
      }
      ends.emplace_back(stop, tree = *wider);
      if (is_last) break;
    }
    return ends;
  }

  FamilyRange next_range(double start, double end) const {
    // The cheapest structure may fail over a range, and the next best was pruned by its price.
    for (std::set<int> failed;;) {
      const std::vector<Node> trees = structures(start, failed);
      if (trees.empty()) break;
      const Node& tree = trees.front();
      failed.insert(period(tree, Axis::x));
      for (auto ends = range_ends(tree, start, end); !ends.empty(); ends.pop_back()) {
        const auto& [stop, wider] = ends.back();
        FamilyRange range =
            fit_range(wider, formula_, std::min(start, stop), std::max(start, stop));
        if (meets_floors(range.quality)) return range;
      }
    }
    throw Error(std::string("no structure meets the floors at ") + formula_.parameter + " " +
                Json(start).text());
  }

  FamilyRequest request_;
  const Formula& formula_;
  SearchLimits limits_;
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
