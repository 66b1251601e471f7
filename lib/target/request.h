// What a user asks for on the command line, and the target records that come of it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "design/record.h"
#include "target/families.h"
#include "target/read/file_taps.h"

namespace ff {

struct TargetRequest {
  std::optional<std::string> family, file;
  ReadOptions reading;  // its `width` and `dims` serve a family too
  std::optional<double> sigma, rate;
  ShapeArguments shape;
  bool unit_sum = false;
  // A folder that gets a copy of the file, so that records in it work wherever it is moved.
  std::optional<std::string> copy_to;
};

// One record, or one for each channel of a file that is not silent.
std::vector<Record> target_records(const TargetRequest& request);

// The taps themselves: the channel that was asked for, or else all of them, silent ones too.
FileTaps requested_taps(const TargetRequest& request);

// One tap a line, with a column for each channel; or one row of a kernel a line, with a comment
// line before each of several channels. The numbers read back exactly.
std::string taps_text(const TargetRequest& request);

}  // namespace ff
