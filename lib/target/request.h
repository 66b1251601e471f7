// What a user asks for on the command line, and the target records that come of it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "design/record.h"

namespace ff {

struct TargetRequest {
  std::optional<std::string> family;
  std::optional<int> width, dims;
  std::optional<double> sigma, rate;
};

// One record, or one for each channel of a file.
std::vector<Record> target_records(const TargetRequest& request);

// A row of the kernel, or one tap, a line. The numbers read back exactly.
std::string taps_text(const Record& record);

}  // namespace ff
