#include "search/predict/corrections.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <span>

#include "dsp/algebra.h"
#include "search/parts.h"

namespace ff::search {
namespace {

// The usual surprise: the better a design, the more its error depends on details.
double usual_surprise_db(double snr_db) { return std::min(4.0, 1 + snr_db / 15); }

float squared_distance(std::span<const float> a, std::span<const float> b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0F, std::plus(),
                               [](float u, float v) { return (u - v) * (u - v); });
}

// Part of a surprise is local, and part is shared by a wide region.
double covariance(std::span<const float> a, std::span<const float> b) {
  const double near = std::exp(-std::sqrt(squared_distance(a, b)) / 4);
  return std::lerp(near * near * near * near, near, 0.4);
}

}  // namespace

Corrections::Corrections(const std::vector<Candidate>& fitted, TargetModel& model) : model_(model) {
  for (const Candidate& design : fitted) {
    std::optional<Point> point = point_of(design.tree);
    if (!point) continue;
    point->surprise = (snr_of(design.error) - point->snr_db) / usual_surprise_db(point->snr_db);
    evidence_.push_back(*point);
  }
  std::ranges::stable_sort(evidence_, {}, &Point::snr_db);
}

std::optional<Corrections::Point> Corrections::point_of(const Node& tree) const {
  const Shape& shape = model_.target().shape;
  const std::optional<Nest> nest = nest_of(tree, shape.dims);
  // The error of a plain FIR is known.
  if (!nest || (shape.dims == 1 && nest->stages[0].empty())) return {};
  Point point = {.snr_db = snr_of(model_.error(tree).value_or(1))};
  auto* next = point.features.data();
  const auto add = [&](double value, double scale) { *next++ = float(value / scale); };
  add(point.snr_db, 15);
  add(nest->rank, 1);
  for (const Axis axis : axes_of(shape)) {
    const Stages& stages = nest->stages[int(axis)];
    const Span span = support(tree, axis);
    const int factor = total_factor(stages);
    const double size = shape.along(axis), skirts = support_width(stages, 1);
    add(std::log2(factor), 0.7);
    add(double(stages.size()), 2);
    add(std::log(useful_width(stages, 1 + int(span.width() - skirts) / factor)), 0.4);
    add((span.first + span.last) / (2 * size), 0.3);
    // A coarse core follows a peak best if one of its taps lies on it.
    const double to_peak = model_.along(axis).peak() - span.first - (skirts - 1) / 2;
    add(std::cos(2 * std::numbers::pi * to_peak / factor), 3);
    add(std::log(skirts / factor), 1);
    for (const Stage& stage : stages.empty() ? Stages(2) : Stages{stages.front(), stages.back()}) {
      // Swapping the two filters transposes a design, which leaves its error as it is.
      const auto [narrow, wide] = std::minmax(stage.prefilter, stage.interpolator);
      add(std::log(1.0 * narrow / stage.factor), 0.7);
      add(std::log(1.0 * wide / stage.factor), 1);
    }
    add(stages.empty() ? 0 : std::log2(stages.front().factor), 3);
  }
  return point;
}

std::vector<const Corrections::Point*> Corrections::neighbours(const Point& point) const {
  constexpr long kReach = 100;
  constexpr long kNeighbours = 8;
  const long middle =
      std::ranges::lower_bound(evidence_, point.snr_db, {}, &Point::snr_db) - evidence_.begin();
  std::vector<std::pair<float, const Point*>> near;
  for (long i = std::max(0L, middle - kReach); i < std::min(std::ssize(evidence_), middle + kReach);
       ++i) {
    near.emplace_back(squared_distance(point.features, evidence_[i].features), &evidence_[i]);
  }
  std::vector<const Point*> nearest(std::min(kNeighbours, std::ssize(near)));
  std::ranges::partial_sort(near, near.begin() + std::ssize(nearest));
  for (std::size_t i = 0; i < nearest.size(); ++i) nearest[i] = near[i].second;
  return nearest;
}

void Corrections::apply(Candidate& candidate) const {
  constexpr double kFitNoise = 0.003;  // fits end in different optima
  const std::optional<Point> point = evidence_.empty() ? std::nullopt : point_of(candidate.tree);
  if (!point) return;
  const std::vector<const Point*> near = neighbours(*point);
  std::vector<double> among, shared;
  for (const Point* a : near) {
    shared.push_back(covariance(a->features, point->features));
    for (const Point* b : near) {
      among.push_back(a == b ? 1 + kFitNoise : covariance(a->features, b->features));
    }
  }
  const std::vector<double> weights = solve_definite(among, shared);
  double surprise = 0, variance = 1 + kFitNoise;
  for (std::size_t i = 0; i < near.size(); ++i) {
    surprise += weights[i] * near[i]->surprise;
    variance -= weights[i] * shared[i];
  }
  const double unit_db = usual_surprise_db(point->snr_db);
  constexpr double kSpread = 0.6;
  // Of thousands of candidates, those that look best have mostly been flattered.
  constexpr double kCaution = 0.35;
  candidate.spread_db = kSpread * unit_db * std::sqrt(variance);
  candidate.error = error_of(point->snr_db + unit_db * surprise - kCaution * candidate.spread_db);
}

}  // namespace ff::search
