// Values in brackets, as C, JSON, MATLAB and NumPy write them.
#pragma once

#include <optional>
#include <string_view>

#include "target/read/file_taps.h"

namespace ff {

// The offset of the bracket that opens the values, if they are in brackets.
std::optional<std::size_t> list_start(std::string_view text);

Grid read_list(std::string_view text, std::size_t start, const ReadOptions& options);

}  // namespace ff
