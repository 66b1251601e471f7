#include "target/weight.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "base/error.h"

namespace ff {

double Weight::level_db(double frequency) const {
  const auto above = std::ranges::upper_bound(frequencies, frequency) - frequencies.begin();
  if (above == 0) return levels_db.front();
  if (above == std::ssize(frequencies)) return levels_db.back();
  const double low = frequencies[above - 1], high = frequencies[above];
  return std::lerp(levels_db[above - 1], levels_db[above],
                   std::log(frequency / low) / std::log(high / low));
}

void validate(const Weight& weight) {
  constexpr int kMostPoints = 256;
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

std::vector<double> weight_gains(const Weight& weight, const Target& target, int length) {
  // No frequency may count so little that its error could grow without bound.
  constexpr double kRangeDb = 80;
  std::vector<double> values(length / 2 + 1);
  for (std::size_t k = 0; k < values.size(); ++k) {
    values[k] = weight.level_db(target.sample_rate.value_or(1) * double(k) / length);
  }
  const double top = std::ranges::max(values);
  for (double& value : values) value = std::pow(10, std::max(value - top, -kRangeDb) / 20);
  return values;
}

}  // namespace ff
