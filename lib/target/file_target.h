// The `target` object of a filter from a file: its hash, and how the file is to be read.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/json.h"
#include "target/read/file_taps.h"

namespace ff {

struct FileArguments {
  ReadOptions reading;
  std::optional<double> sample_rate = {};  // converts, or labels a file that has none
  bool unit_sum = false;
};

struct FileTarget {
  Json fields;  // with an empty `path`
  Grid taps;
};

// The channel that was asked for, or else one for each that is not all zeros. Those that are have
// no error to measure, and are only marked in the others' field `silent`.
std::vector<FileTarget> file_targets(std::string_view bytes, const std::string& name,
                                     const FileArguments& arguments);

// The taps of such an object, given its file's bytes.
Grid file_target_taps(const Json& target, std::string_view bytes);

}  // namespace ff
