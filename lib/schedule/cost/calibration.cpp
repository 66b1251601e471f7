#include "schedule/cost/calibration.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ff {
namespace {

double predict(const WorkVector& weights, const TimedWork& timing) {
  return std::inner_product(weights.begin(), weights.end(), timing.work.begin(), 0.0);
}

double correlation(const std::vector<double>& a, const std::vector<double>& b) {
  const auto covariance = [](const std::vector<double>& u, const std::vector<double>& v) {
    return std::inner_product(u.begin(), u.end(), v.begin(), 0.0) -
           std::reduce(u.begin(), u.end()) * std::reduce(v.begin(), v.end()) / double(u.size());
  };
  return covariance(a, b) / std::sqrt(covariance(a, a) * covariance(b, b));
}

}  // namespace

// Coordinate descent, which keeps to the bound at zero by itself. Halving a weight counts as much
// as missing one timing by 5%.
WorkVector fit_weights(const std::vector<TimedWork>& timings, const WorkVector& prior,
                       int first_kind) {
  constexpr int kSweeps = 3000;
  constexpr double kPriorPull = 0.01;
  WorkVector weights = prior;
  std::vector<double> misses(timings.size());
  for (std::size_t i = 0; i < timings.size(); ++i)
    misses[i] = predict(weights, timings[i]) / timings[i].nanoseconds - 1;
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (int kind = first_kind; kind < kWorkKinds; ++kind) {
      if (prior[kind] == 0) continue;
      double curvature = kPriorPull / (prior[kind] * prior[kind]),
             slope = curvature * (weights[kind] - prior[kind]);
      const auto share = [&](std::size_t i) {
        return timings[i].work[kind] / timings[i].nanoseconds;
      };
      for (std::size_t i = 0; i < timings.size(); ++i) {
        slope += share(i) * misses[i];
        curvature += share(i) * share(i);
      }
      // No work is free, or the search would pile it on.
      const double step = std::max(-slope / curvature, prior[kind] / 20 - weights[kind]);
      weights[kind] += step;
      for (std::size_t i = 0; i < timings.size(); ++i) misses[i] += step * share(i);
    }
  }
  return weights;
}

double held_out_correlation(const std::vector<TimedWork>& timings, const WorkVector& prior,
                            int first_kind) {
  constexpr std::size_t kFolds = 7;
  std::vector<double> predicted, measured;
  for (std::size_t fold = 0; fold < kFolds; ++fold) {
    std::vector<TimedWork> others;
    for (std::size_t i = 0; i < timings.size(); ++i) {
      if (i % kFolds != fold) others.push_back(timings[i]);
    }
    const WorkVector weights = fit_weights(others, prior, first_kind);
    for (std::size_t i = fold; i < timings.size(); i += kFolds) {
      predicted.push_back(std::log(predict(weights, timings[i])));
      measured.push_back(std::log(timings[i].nanoseconds));
    }
  }
  return correlation(predicted, measured);
}

}  // namespace ff
