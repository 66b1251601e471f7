#include "conv/image/plan/planner.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "conv/image/plan/core_fit.h"
#include "conv/image/plan/detail.h"
#include "conv/image/plan/exact.h"

namespace ffconv::image {
namespace {

// The power along the rows, summed over them.
std::vector<float> row_powers(const Matrix& rows, double scale, const Means& means) {
  const auto analyser = means.make_analyser(analysed_size(2 * rows.width));
  std::vector<float> sums, row(rows.width);
  for (int y = 0; y < rows.height; ++y) {
    for (int x = 0; x < rows.width; ++x) row[x] = float(rows[y][x] * scale);
    const std::vector<float> powers = analyser->powers(row.data(), rows.width);
    sums.resize(powers.size());
    for (std::size_t k = 0; k < powers.size(); ++k) sums[k] += powers[k];
  }
  return sums;
}

// Plans one branch. The errors of the two axes add at most, so each axis proposes its resamplers
// alone. Pairs of them are then fitted exactly, in the order of their predicted cost.
class BranchPlanner {
 public:
  BranchPlanner(const Goal& goal, const Means& means, double& effort)
      : goal_(goal),
        taps_(goal.kernel.taps),
        means_(means),
        effort_(effort),
        ends_(profile_of(taps_)),
        starts_(ends_) {
    std::reverse(starts_.columns.begin(), starts_.columns.end());
    std::reverse(starts_.rows.begin(), starts_.rows.end());
  }

  // It gives up once the effort passes `most_effort`.
  Design run(double most, double most_effort, bool must_resample) {
    constexpr int kMostPairs = 10;
    propose_resamplers();
    std::vector<Pair> pairs;
    for (const Resampler& y : down_) {
      for (const Resampler& x : across_) {
        if (!must_resample || x.factor * y.factor > 1) pairs.push_back({&x, &y});
      }
    }
    const auto [middle_x, middle_y] = strongest_place(taps_);
    std::map<const Resampler*, Matrix> decimated;
    Design best;
    for (int tried = 0; tried < kMostPairs && !pairs.empty() && effort_ < most_effort;) {
      if (!is_priced_) {
        for (Pair& pair : pairs) pair.cost = predicted_cost(pair);
        std::stable_sort(pairs.begin(), pairs.end(),
                         [](const Pair& a, const Pair& b) { return a.cost > b.cost; });
        is_priced_ = true;
      }
      const Pair pair = pairs.back();
      pairs.pop_back();
      // The core's share is only a guess.
      const double resampling = resampling_cost(pair.x->rate(), pair.y->rate());
      if (resampling + 0.6 * (pair.cost - resampling) > 0.98 * most) continue;
      ++tried;
      const AxisProblem x(*pair.x, taps_.width, middle_x), y(*pair.y, taps_.height, middle_y);
      Matrix& columns = decimated[pair.y];
      if (columns.values.empty())
        columns = transposed(y.project(taps_)), effort_ += 0.2 * double(taps_.values.size());
      Design design = fit_core(goal_, x, y, transposed(x.project(columns)), most, effort_);
      const auto [less, more] = std::minmax(pair.x->error, pair.y->error);
      if (design.cost >= most && design.error > goal_.budget && less > 0.1 * more) {
        lesser_share_ = std::clamp((design.error - more) / less, lesser_share_, 1.1);
        is_priced_ = false;
      }
      if (design.cost >= most) continue;
      best = std::move(design), most = best.cost;
      if (best.main.core.kind == ImageCore::kSeparable)
        is_priced_ = std::exchange(terms_, best.main.core.terms) == best.main.core.terms;
    }
    return best;
  }

 private:
  struct Pair {
    const Resampler *x, *y;
    double cost = 0;
  };

  double predicted_cost(const Pair& pair) const {
    const auto [less, more] = std::minmax(pair.x->error, pair.y->error);
    const double spare = goal_.budget - more - lesser_share_ * less;
    if (spare <= 0) return kNever;
    const Window window = cropped_window(starts_, ends_, spare / 2);
    const Rate x = pair.x->rate(), y = pair.y->rate();
    const int width = window.columns.size() / x.factor + (x.factor > 1 ? 1 : 0);
    const int height = window.rows.size() / y.factor + (y.factor > 1 ? 1 : 0);
    return resampling_cost(x, y) +
           std::min(dense_cost(width, height, x, y),
                    core_cost(ImageCore::kSeparable, width, height, terms_, x, y));
  }

  void propose_resamplers() {
    // One term, where that is all, has the same spectra as the rows and the columns.
    Matrix rest = taps_;
    const Term term = take_term(rest, 2);
    const bool is_one_term = energy_of(rest.values) < 0.01 * goal_.budget;
    terms_ = is_one_term ? 1 : 2;
    effort_ += (is_one_term ? 0.3 : 2) * double(taps_.values.size());
    const auto powers_of = [&](const Vector& factor, bool is_turned) {
      if (!is_one_term)
        return row_powers(is_turned ? transposed(taps_) : taps_, 1 / std::sqrt(goal_.energy),
                          means_);
      Matrix row(int(factor.size()), 1);
      row.values = factor;
      return row_powers(row, 1 / std::sqrt(energy_of(factor)), means_);
    };
    const std::vector<float> x = powers_of(term.row, false), y = powers_of(term.column, true);
    const Window essential = cropped_window(starts_, ends_, goal_.budget);
    across_ = resamplers_along(x, essential.columns.size());
    double difference =
        x.size() == y.size() && std::abs(essential.columns.size() - essential.rows.size()) < 3
            ? 0
            : kNever;
    for (std::size_t k = 0; difference < 1e-3 && k < x.size(); ++k)
      difference += std::abs(x[k] - y[k]) / (x[k] + goal_.budget / goal_.energy) / double(x.size());
    down_ = difference < 1e-3 ? across_ : resamplers_along(y, essential.rows.size());
  }

  // The powers sum to 1.
  std::vector<Resampler> resamplers_along(const std::vector<float>& powers, int extent) const {
    const double share = goal_.budget / goal_.energy;
    std::vector<Resampler> found =
        resamplers_for(lines_of(powers, 0.01 * share), share, (extent + 1) / 3,
                       means_.powers_of_two, std::abs(goal_.sum) > 0.05 * goal_.drift);
    for (Resampler& resampler : found) resampler.error *= goal_.energy;
    return found;
  }

  const Goal& goal_;
  const Matrix& taps_;
  const Means& means_;
  double& effort_;
  Profile ends_, starts_;
  std::vector<Resampler> across_, down_;
  int terms_ = 1;  // that a core is expected to need
  // Of the smaller of the two axes' errors, what the other does not hold. Failures raise it.
  double lesser_share_ = 0.5;
  bool is_priced_ = false;
};

}  // namespace

Kernel kernel_of(const float* taps, int width, int height) {
  Kernel kernel = {Matrix(width, height), -(width / 2), -(height / 2)};
  std::copy_n(taps, kernel.taps.values.size(), kernel.taps.values.rbegin());
  return trimmed(std::move(kernel));
}

Design plan_image(const Kernel& kernel, double min_snr_db, const Means& means) {
  constexpr double kHighestFloor = 105, kRounding = 2e-12;  // what float sums leave, of the energy
  Design best = exact_design(kernel);
  const double energy = energy_of(kernel.taps.values), sum = sum_of(kernel.taps.values);
  if (min_snr_db > kHighestFloor || !(energy > 0)) return best;
  // The peak gain is no less than the gain at zero frequency, or than its root mean square.
  const double drift = std::max(std::abs(sum), std::sqrt(energy)) / 600;
  const double budget = (std::pow(10, -std::max(min_snr_db, 1.0) / 10) - 2 * kRounding) * energy;
  const auto keep = [&](Design design) {
    if (design.cost >= best.cost) return false;
    best = std::move(design), best.error += kRounding * energy;
    return true;
  };

  // In values that are solved for, which take about 20 ns each.
  const double most_effort = std::max(3.5e6, 12.0 * double(kernel.taps.values.size()));
  double effort = 0;
  const Goal goal = {kernel, energy, sum, budget, drift};
  keep(BranchPlanner(goal, means, effort).run(best.cost, 0.5 * most_effort, false));
  keep(fit_sparse(goal, best.cost));

  constexpr double kSharedCost = 3;  // the two branches write one output
  const double least_smooth_cost = resampling_cost({8, 2}, {8, 2});
  for (const int radius : {0, 1, 2, 3, 5, 8}) {
    if (best.cost < least_smooth_cost + 4 * radius + 5 || effort > most_effort) break;
    const Kernel detail = detail_of(kernel, radius, 0.05 * budget);
    // Taking so little out cannot make the rest smooth.
    if (energy_of(detail.taps.values) < 0.1 * budget) continue;
    Design sharp = exact_design(trimmed(detail), true);
    sharp.cost -= kSharedCost;
    if (sharp.cost + least_smooth_cost >= best.cost) continue;
    const Kernel smooth = without(kernel, detail);
    Goal rest = {smooth, energy_of(smooth.taps.values), sum_of(smooth.taps.values), budget, drift};
    // A wide halo can have next to no energy and yet much of the sum, which pictures do show.
    constexpr double kHaloError = 1e-3;
    if (rest.energy < budget && std::abs(rest.sum) < drift) continue;
    if (rest.energy < budget) rest.budget = kHaloError * rest.energy;
    Design both = BranchPlanner(rest, means, effort)
                      .run(best.cost - sharp.cost, effort + 0.15 * most_effort, true);
    both.detail = std::move(sharp.main), both.cost += sharp.cost;
    keep(std::move(both));
  }
  return best;
}

}  // namespace ffconv::image
