#include "fit/solve/solver.h"

#include <algorithm>
#include <cmath>

#include "fit/model/jacobian.h"

namespace ff {
namespace {

// The loss is a difference of energies, and so no better than this share of them.
constexpr double kLossResolution = 2e-15;
constexpr double kLeastDamping = 1e-13, kMostDamping = 1e6;

struct Point {
  std::vector<double> values;
  Evaluation evaluation;
};

// The linear model around one point.
class LocalModel {
 public:
  LocalModel(const Problem& problem, const Point& centre)
      : problem_(problem),
        centre_(centre),
        jacobian_(problem, centre.evaluation),
        gram_(jacobian_.gram()),
        gradient_(jacobian_.gradient(centre.evaluation)),
        scale_(problem.size()),
        penalty_(problem.size()) {
    const std::vector<Part>& parts = problem.network().parts;
    for (int p = 0; p < std::ssize(parts); ++p) {
      for (int value = 0; value < std::ssize(problem.columns(p)); ++value) {
        const int i = problem.columns(p)[value];
        if (i == Problem::kFixed) continue;
        scale_[i] = gram_.at(i, i);
        penalty_[i] = parts[p].rounding_noise(value) * scale_[i];
        if (const int side = parts[p].bound(value); side != 0) on_bounds_.push_back({i, side});
        if (!(scale_[i] > kNoInfluence)) hold(i);
      }
    }
  }

  double merit(const Point& point) const {
    double total = point.evaluation.loss;
    for (int i = 0; i < problem_.size(); ++i)
      total += penalty_[i] * point.values[i] * point.values[i];
    return total;
  }

  struct Step {
    Point point;
    double gain = 0;  // the decrease of the merit, over what the model promised
    double promised = 0;
  };

  // A gain that is not positive means that the step failed.
  Step step(double damping) {
    std::vector<double> move;
    do {
      if (!factor(damping)) return {{}, 0, HUGE_VAL};
      move = correction(gradient_, centre_.values, damping);
    } while (hold_values_that_leave_bounds(move));
    double promised = 0;
    for (int i = 0; i < problem_.size(); ++i) {
      promised += move[i] *
                  (damping * scale_[i] * move[i] - gradient_[i] - penalty_[i] * centre_.values[i]);
    }
    const double before = merit(centre_);
    Point best = moved(centre_, move);
    // Products of filters make the valleys curved. Further solves with the same factors bend the
    // step back into the valley, as geodesic acceleration does, at a fraction of a step's cost.
    constexpr int kCorrections = 4;
    constexpr double kGood = 0.75;
    for (int n = 0; n < kCorrections && before - merit(best) < kGood * promised; ++n) {
      if (!std::isfinite(best.evaluation.loss)) break;
      Point next =
          moved(best, correction(jacobian_.gradient(best.evaluation), best.values, damping));
      if (!(merit(next) < merit(best))) break;
      best = std::move(next);
    }
    const double gain = (before - merit(best)) / promised;
    return {std::move(best), promised > 0 ? gain : 0, promised};
  }

  double factoring_work() const { return factors_.work(); }

 private:
  static constexpr double kNoInfluence = 1e-200;

  void hold(int i) {
    constexpr double kImmovable = 1e200;
    gram_.at(i, i) = kImmovable;
  }

  bool hold_values_that_leave_bounds(const std::vector<double>& move) {
    return std::erase_if(on_bounds_, [&](const std::pair<int, int>& bound) {
             const bool leaves = move[bound.first] * bound.second > 0;
             if (leaves) hold(bound.first);
             return leaves;
           }) > 0;
  }

  bool factor(double damping) {
    factors_ = gram_;
    for (int i = 0; i < problem_.size(); ++i)
      factors_.at(i, i) += damping * scale_[i] + penalty_[i];
    return factors_.factor();
  }

  std::vector<double> correction(std::vector<double> gradient, const std::vector<double>& values,
                                 double damping) const {
    for (int i = 0; i < problem_.size(); ++i) {
      gradient[i] = -gradient[i] - penalty_[i] * values[i] -
                    damping * scale_[i] * (values[i] - centre_.values[i]);
    }
    return factors_.solve(std::move(gradient));
  }

  Point moved(const Point& from, std::vector<double> move) const {
    for (int i = 0; i < problem_.size(); ++i) move[i] += from.values[i];
    problem_.set_values(move);
    return {problem_.values(), problem_.evaluate()};
  }

  const Problem& problem_;
  const Point& centre_;
  Jacobian jacobian_;
  TiledMatrix gram_, factors_;
  std::vector<double> gradient_, scale_, penalty_;
  std::vector<std::pair<int, int>> on_bounds_;  // a value, and the direction that is barred
};

// Judges by the last few iterations whether more are worth their time.
bool has_stalled(const std::vector<double>& losses, double rival) {
  constexpr int kWindow = 4;
  constexpr double kLeastDecibels = 0.02, kHorizon = 8;  // windows, at the same progress
  if (std::ssize(losses) <= kWindow) return false;
  const double progress = 10 * std::log10(losses[losses.size() - 1 - kWindow] / losses.back());
  return progress < kLeastDecibels || progress * kHorizon < 10 * std::log10(losses.back() / rival);
}

}  // namespace

double minimise(const Problem& problem, const Effort& effort) {
  Point point = {problem.values(), problem.evaluate()};
  const double resolution = kLossResolution * problem.goal().energy;
  std::vector<double> losses = {point.evaluation.loss};
  double damping =
      effort.damping.value_or(std::clamp(losses.front() / problem.goal().energy, 1e-11, 1e-2));
  double work = 0;
  // Large dense problems get fewer iterations: about two seconds' worth.
  constexpr double kMostWork = 3e10, kWorkPerPair = 2e4;
  constexpr double kConverged = 1e-5;
  for (int n = 0; n < effort.iterations && problem.size() > 0 && work < kMostWork; ++n) {
    if (!(point.evaluation.loss > resolution) || has_stalled(losses, effort.rival)) break;
    LocalModel model(problem, point);
    work += kWorkPerPair * std::pow(problem.network().stage_count(), 2);
    const double negligible = std::max(resolution, kConverged * point.evaluation.loss);
    LocalModel::Step step = model.step(damping);
    for (double growth = 4;
         !(step.gain > 0) && step.promised > negligible && damping < kMostDamping; growth *= 2) {
      work += model.factoring_work();
      damping *= growth;
      step = model.step(damping);
    }
    work += model.factoring_work();
    const bool improved = step.gain > 0;
    if (improved) point = std::move(step.point);
    problem.set_values(point.values);
    losses.push_back(point.evaluation.loss);
    if (step.promised <= negligible) {
      // Heavy damping alone can make a step promise little.
      if (damping <= kLeastDamping || (!improved && n > 0)) break;
      damping /= 1000;
    } else if (!improved) {
      break;
    } else {
      damping *= step.gain > 0.7 ? 0.1 : step.gain > 0.3 ? 1 : 2;
    }
    damping = std::max(damping, kLeastDamping);
  }
  return std::isfinite(point.evaluation.loss) ? std::max(point.evaluation.loss, resolution)
                                              : HUGE_VAL;
}

double solve_linear(const Problem& problem) {
  return minimise(problem, {.iterations = 1, .damping = 1e-9});
}

}  // namespace ff
