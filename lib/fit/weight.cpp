#include "fit/weight.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <string>

#include "design/error.h"
#include "fit/fourier.h"

namespace ff {
namespace {

constexpr int kMostPoints = 256;
// No frequency may count so little that its error could grow without bound.
constexpr double kRangeDb = 80;

Signal tapered(const std::vector<double>& period, int reach) {
  Signal filter = unwrapped(period, {-reach, reach});
  for (int i = 0; i < filter.size(); ++i) {
    const double t = std::abs(filter.index(i)) / (reach + 1.0);
    if (t > 0.5) filter.values[i] *= std::pow(std::sin(std::numbers::pi * t), 2);
  }
  return filter;
}

// Of zero phase, and with a peak gain of about 1.
Signal weighting_filter(const Weight& weight, const Target& target) {
  // Finer detail than the target's own resolution makes little difference to its error.
  const int longest = std::clamp(2 * std::max(target.shape.width, target.shape.height), 64, 2048);
  const int length = transform_length(4 * longest);
  std::vector<double> levels(length / 2 + 1);
  for (std::size_t k = 0; k < levels.size(); ++k) {
    levels[k] = weight.level_db(target.sample_rate.value_or(1) * double(k) / length);
  }
  const double top = std::ranges::max(levels);
  Spectrum gains;
  for (const double level : levels)
    gains.emplace_back(std::pow(10, std::max(level - top, -kRangeDb) / 20));
  const std::vector<double> period = inverse_transform(gains);
  // The shortest filter that follows the curve within 5%, since its length slows every fit.
  for (int reach = 8; reach < longest; reach *= 2) {
    Signal filter = tapered(period, reach);
    const auto near = [](auto got, auto wanted) {
      return std::norm(got - wanted) < 0.0025 * std::norm(wanted);
    };
    if (std::ranges::equal(transform(filter, length), gains, near)) return filter;
  }
  return tapered(period, longest);
}

}  // namespace

double Weight::level_db(double frequency) const {
  const auto above = std::ranges::upper_bound(frequencies, frequency) - frequencies.begin();
  if (above == 0) return levels_db.front();
  if (above == std::ssize(frequencies)) return levels_db.back();
  const double low = frequencies[above - 1], high = frequencies[above];
  return std::lerp(levels_db[above - 1], levels_db[above],
                   std::log(frequency / low) / std::log(high / low));
}

void validate(const Weight& weight) {
  const std::vector<double>& frequencies = weight.frequencies;
  if (frequencies.empty() || std::ssize(frequencies) > kMostPoints ||
      frequencies.size() != weight.levels_db.size()) {
    throw Error("a weight has from 1 to " + std::to_string(kMostPoints) +
                " frequencies, and a level for each");
  }
  constexpr double kLeast = 1e-12, kMost = 1e12;
  if (!std::ranges::all_of(frequencies, [](double f) { return f > kLeast && f < kMost; }) ||
      std::ranges::adjacent_find(frequencies, std::greater_equal()) != frequencies.end()) {
    throw Error("a weight's frequencies must be above 0, and ascend");
  }
  if (!std::ranges::all_of(weight.levels_db,
                           [](double level) { return std::abs(level) <= 1000; })) {
    throw Error("a weight's levels must be from -1000 to 1000 dB");
  }
}

std::optional<Weight> read_weight(const Record& record) {
  const Json* json = record.fields.at("target").find("weight");
  if (json == nullptr) return {};
  return in_context("target: weight", [&] {
    Weight weight = {json->numbers("frequencies"), json->numbers("levels_db")};
    validate(weight);
    return weight;
  });
}

Json weight_json(const Weight& weight) {
  return Json().set("frequencies", weight.frequencies).set("levels_db", weight.levels_db);
}

Weighting::Weighting(const Target& target, Kernel unweighted, const std::optional<Weight>& weight)
    : kernel(std::move(unweighted)) {
  if (!weight) return;
  const Signal filter = weighting_filter(*weight, target);
  for (int axis = 0; axis < target.shape.dims; ++axis) {
    // Marked as exact, so that the fit leaves it alone.
    filters.emplace_back(Fir{kAxes[axis], filter.first, filter.size(), filter.values, 0});
    for (OuterProduct& term : kernel.terms) term[axis] = convolve(filter, term[axis]);
  }
}

Node Weighting::around(Node tree) const {
  Cascade cascade = {filters};
  cascade.children.push_back(std::move(tree));
  return cascade;
}

}  // namespace ff
