// What ff-apply is asked to do.
#pragma once

#include <array>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "target/request.h"

namespace ff {

// In the order of the generated code's numbers.
inline const std::vector<std::string> kBorderNames = {"zero", "edge", "mirror", "wrap",
                                                      "symmetric"};

struct ApplyJob {
  std::filesystem::path in, out;  // "-" is standard input or output
  // For sound.
  bool as_float = false, normalize = false;
  std::vector<double> gains_db;  // none, one for all, or one for each file of a blend
  std::optional<std::string> route;
  // For a picture.
  std::string border = "mirror";
  int threads = 0;
  std::optional<int> page;
};

// A filter that ffconv plans from its taps: a family, or one or more files.
struct PlanRequest {
  TargetRequest target;  // its `file` stays empty
  std::vector<std::string> files, directions;
  std::optional<double> min_snr_db;
  bool trim = false;
};

// Notes and warnings, a line each, to be shown once the output is whole.
using Remarks = std::vector<std::string>;

inline std::string with_one_decimal(double value) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.1f", value);
  return text.data();
}

}  // namespace ff
