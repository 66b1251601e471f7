// The filters that have a formula.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/json.h"
#include "dsp/taps.h"

namespace ff {

// The sizes are in pixels, and the angle in degrees.
struct ShapeArguments {
  std::optional<double> radius = {}, length = {}, angle = {};
  std::optional<int> sides = {};

  bool operator==(const ShapeArguments&) const = default;
};

// What is not set takes the family's default.
struct FamilyArguments {
  std::string family;
  std::optional<int> width = {};
  std::optional<int> dims = {};
  std::optional<double> sigma = {};
  std::optional<double> sample_rate = {};
  ShapeArguments shape = {};
};

std::vector<std::string> family_names();

// A record's `target` object. Arguments that do not suit the family are a UsageError.
Json family_target(const FamilyArguments& arguments);

// The taps of such an object.
Grid family_taps(const Json& target);

}  // namespace ff
