// Filters a sound or a picture with the compiled code of some designs.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "design/record.h"

namespace ff {

struct ApplyJob {
  std::filesystem::path in, out;
  bool as_float = false;
  std::string border = "mirror";
  int threads = 0;
};

// In the order of the generated code's numbers.
inline const std::vector<std::string> kBorderNames = {"zero", "edge", "mirror", "wrap"};

// The designs are one, or one for each channel. Returns warnings, a line each.
std::vector<std::string> apply_designs(std::vector<Record> designs, const ApplyJob& job);

}  // namespace ff
