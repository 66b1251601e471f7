// Arrays in C, MATLAB or Python, with all that the code around one says about its values.
#pragma once

#include <optional>
#include <string_view>

#include "target/read/file_taps.h"

namespace ff {

// `text` is `source` without its comments. There is no result if its values are not in brackets.
std::optional<Grid> read_source_code(std::string_view source, std::string_view text,
                                     const ReadOptions& options);

}  // namespace ff
