#include "fit/fit.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/limits.h"
#include "fit/solve/descent.h"
#include "fit/start/gain.h"
#include "fit/start/separable_sum.h"
#include "fit/start/start.h"

namespace ff {
namespace {

// The weight of the constant-input error at which the loss is 12 times the MSE of the PSNR.
constexpr double kPsnrFlatWeight = 3;
// Above this many values, a fit has time for one start only, and needs its Gram matrix banded.
constexpr int kManyValues = 768;

struct ValueCounts {
  std::int64_t all = 0, given = 0;
};

ValueCounts count_values(const Node& tree) {
  ValueCounts counts;
  const auto add = [&](int values, bool is_given) {
    counts.all += values, counts.given += is_given ? values : 0;
  };
  const auto add_filter = [&](const RateFilter& filter) {
    const auto* free = std::get_if<FreeFilter>(&filter);
    free != nullptr ? add(free->width, !free->taps.empty()) : add(1, false);
  };
  for (const Node* node : all_nodes(tree)) {
    match(
        *node, [&](const Fir& fir) { add(fir.target_term ? 0 : fir.width, !fir.taps.empty()); },
        [&](const Fft& fft) { add(fft.from_target ? 0 : fft.width, !fft.taps.empty()); },
        [&](const Tiir& tiir) { add(4, tiir.coefficients.has_value()); },
        [&](const Sparse& sparse) { add(sparse.count, !sparse.gains.empty()); },
        [](const Cascade&) {}, [](const Sum&) {}, [&](const Stride& op) { add_filter(op.tower); },
        [&](const Resample& op) { add_filter(op.prefilter), add_filter(op.interpolator); });
  }
  return counts;
}

// Free filters that are wide beside their core shape the response themselves, and can share that
// work in several ways: each is an optimum of its own.
bool has_shaping_filters(const Node& tree) {
  return std::ranges::any_of(all_nodes(tree), [](const Node* node) {
    const auto* op = node->as<Resample>();
    if (op == nullptr) return false;
    int taps = 0;
    for (const RateFilter* filter : {&op->prefilter, &op->interpolator}) {
      if (const auto* free = std::get_if<FreeFilter>(filter)) taps += free->width;
    }
    return 2 * taps > op->factor * support(*op->child, op->axis).width();
  });
}

class Fitter {
 public:
  Fitter(const Target& target, const FitOptions& options, ValueCounts counts)
      : target_(target),
        options_(options),
        counts_(counts),
        weighting_(target, target_kernel(target), options.weight),
        goal_(weighting_.kernel, 0) {
    goal_.flat_weight = first_flat_weight();
  }

  Node fit(const Node& tree) {
    const bool keeps_form = options_.method == "box3" || options_.method == "yvv";
    // A measured response fills its band, where a smooth one is strongest in the middle.
    const StartStyle usual = {target_.sample_rate ? FilterShape::sinc : FilterShape::spline};
    Candidate best = descend(tree, usual, HUGE_VAL);
    constexpr double kClearlyBetter = 0.9999;
    const auto race = [&](const StartStyle& style) {
      Candidate rival = descend(cold(tree), style, best.loss);
      if (rival.loss < kClearlyBetter * best.loss && covers_target(Weighting::inside(rival.tree)))
        best = std::move(rival);
    };
    if (counts_.all <= kManyValues && !keeps_form && counts_.given > 0) race(usual);
    constexpr int kFewStages = 80;
    const bool is_quick =
        counts_.all <= kManyValues / 2 && Network(best.tree).stage_count() <= kFewStages;
    if (is_quick && has_shaping_filters(tree)) {
      race({FilterShape::spline, 2, 0});
      race({FilterShape::sinc, 1, -1});
    }
    if (is_quick && !keeps_form && holds_tiir(tree))
      race({.shape = usual.shape, .shortens_tiirs = true});
    constexpr int kDelayRounds = 3;
    for (int round = 0; round < kDelayRounds && !keeps_form && options_.iterations > 0; ++round) {
      Node trial = best.tree;
      if (!improve_delays(trial, goal_) || !covers_target(Weighting::inside(trial))) break;
      const double loss = polish(trial);
      if (!(loss < best.loss)) break;
      best = {std::move(trial), loss};
    }
    if (target_.shape.dims == 2 && options_.iterations > 0) flatten(best.tree);
    return Weighting::inside(best.tree);
  }

 private:
  struct Candidate {
    Node tree;  // with the weighting filters
    double loss;
  };

  double first_flat_weight() const {
    if (target_.shape.dims == 2) {
      // Enough to remove most of the error; the full weight would make the first steps stiff.
      constexpr double kStiffness = 30;
      const double gain = options_.weight ? std::max(std::abs(goal_.sum), 1e-2 * target_.peak_gain)
                                          : target_.peak_gain;
      return std::min(kPsnrFlatWeight, kStiffness * goal_.energy / (gain * gain));
    }
    if (counts_.all > kManyValues) return 0;
    // Sound has no constant part, so there it only has to cost the SNR nothing.
    return target_.sample_rate || options_.weight ? kPsnrFlatWeight / 100 : kPsnrFlatWeight;
  }

  Node cold(const Node& tree) const {
    Node bare = unfitted(tree);
    bind_target_taps(bare, target_);
    return bare;
  }

  Freedom freedom() const {
    if (options_.method == "box3") {
      return [](const Part& part, int value) { return part.node->as<Tiir>() && value == 0; };
    }
    if (options_.method != "yvv") return all_values;
    // A section of first order stays one.
    return [](const Part& part, int value) {
      const auto* tiir = part.node->as<Tiir>();
      return tiir != nullptr && (value % 2 == 0 || tiir->coefficients.value().a2 != 0);
    };
  }

  Candidate descend(Node tree, const StartStyle& style, double rival) const {
    const bool is_warm = is_fitted(tree);
    start(tree, weighting_.kernel, style);
    Node weighted = weighting_.around(std::move(tree));
    if (!is_warm || counts_.all <= kManyValues) solve_cores(weighted, goal_, freedom());
    const double loss = minimise(Problem(weighted, goal_, freedom()), {options_.iterations, rival});
    return {std::move(weighted), loss};
  }

  bool covers_target(const Node& tree) const {
    return std::ranges::all_of(kAxes, [&](Axis axis) {
      return intersection(support(tree, axis), {0, target_.shape.along(axis) - 1}).width() > 0;
    });
  }

  double polish(Node& weighted) const {
    constexpr int kIterations = 12;
    return minimise(Problem(weighted, goal_, freedom()),
                    {std::min(kIterations, options_.iterations)});
  }

  // Raises the weight of the constant input as long as that is nearly free, or a flat picture
  // would not stay flat. A structure that cannot keep it flat keeps its SNR instead.
  void flatten(Node& weighted) {
    constexpr double kFlatEnough = 0.95 / 512, kFreeDb = 0.1, kGrowth = 30;
    constexpr int kRounds = 5;
    Quality kept = design_quality(Weighting::inside(weighted), target_);
    Node trial = weighted;
    for (int round = 0; round < kRounds; ++round) {
      const bool is_flat = kept.flat_error <= kFlatEnough;
      const double best_psnr_db =
          kept.snr_db + decibels(12 * std::pow(target_.peak_gain, 2), target_.energy);
      if (is_flat &&
          (kept.psnr_db > best_psnr_db - kFreeDb || goal_.flat_weight >= kPsnrFlatWeight))
        return;
      goal_.flat_weight = is_flat ? kPsnrFlatWeight : goal_.flat_weight * kGrowth;
      polish(trial);
      const Quality now = design_quality(Weighting::inside(trial), target_);
      if (now.flat_error <= kFlatEnough && (!is_flat || now.snr_db > kept.snr_db - kFreeDb)) {
        weighted = trial;
        kept = now;
      }
    }
  }

  const Target& target_;
  const FitOptions& options_;
  ValueCounts counts_;
  Weighting weighting_;
  Goal goal_;
};

}  // namespace

Node fit_tree(Node tree, const Target& target, const FitOptions& options) {
  const ValueCounts counts = count_values(tree);
  if (counts.all > limits::kFittedValues) {
    throw Error("the tree has " + std::to_string(counts.all) + " values to fit, and the limit is " +
                std::to_string(limits::kFittedValues));
  }
  bind_target_taps(tree, target);
  for (Node* node : all_nodes(tree)) {
    auto* box = options.method == "box3" ? node->as<Tiir>() : nullptr;
    if (box != nullptr && !box->coefficients) box->coefficients = {.b0 = 1.0 / box->width, .a1 = 1};
  }
  if (counts.all == 0 || (options.iterations == 0 && is_fitted(tree))) return tree;
  if (!options.weight && is_separable_sum(tree, target.shape)) {
    fit_separable_sum(tree, Goal(target_kernel(target), kPsnrFlatWeight));
  } else {
    tree = Fitter(target, options, counts).fit(tree);
  }
  balance(tree);
  round_to_float(tree);
  in_context("the fit failed", [&] { validate(tree, target.shape); });
  return tree;
}

double weighted_snr_db(const Node& tree, const Target& target, const Weight& weight) {
  if (design_quality(tree, target).snr_db >= decibels(1, 0)) return decibels(1, 0);
  const Weighting weighting(target, whole_kernel(target), weight);
  const Goal goal(weighting.kernel, 0);
  Node weighted = weighting.around(tree);
  const Problem fixed(weighted, goal, no_values);
  return decibels(goal.energy, minimise(fixed, {}));
}

void fit_record(Record& record, int iterations) {
  Node tree = design_tree(record);
  FitOptions options = {.iterations = iterations, .weight = read_weight(record)};
  if (record.fields.has("method")) options.method = record.fields.string("method");
  const auto target = load_target(record);
  tree = fit_tree(std::move(tree), *target, options);
  Quality quality = design_quality(tree, *target);
  if (target->shape.dims == 1) quality.bands = octave_bands(tree, *target);
  if (options.weight) quality.weighted_snr_db = weighted_snr_db(tree, *target, *options.weight);
  const Mask mask = read_mask(record);
  if (mask.any()) quality.mask = kept_mask(phase_responses(tree), *target, mask);
  set_tree(record, tree);
  record.fields.set("quality", quality_json(quality));
}

}  // namespace ff
