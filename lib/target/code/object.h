// Taps in a field of a JSON object.
#pragma once

#include <optional>
#include <string_view>

#include "target/read/file_taps.h"

namespace ff {

// There is no result if the text is no such object.
std::optional<Grid> read_object(std::string_view text, const ReadOptions& options);

}  // namespace ff
