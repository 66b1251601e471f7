// Covers a parameter's values with the cheapest structures that meet the floors.
#pragma once

#include <optional>
#include <string>

#include "design/family.h"

namespace ff {

struct FamilyRequest {
  std::string family;
  double from = 0, to = 0;
  int dims = 1;
  double min_snr = 60;
  std::optional<double> max_l1_error = {};
};

FamilyDesign find_family(const FamilyRequest& request);

}  // namespace ff
