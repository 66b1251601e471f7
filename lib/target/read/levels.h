// A frequency response looks much like an impulse response, but is no filter's taps.
#pragma once

#include <string>

#include "target/read/file_taps.h"

namespace ff {

inline const std::string kLevelsAreNoTaps =
    "a table of level against frequency, not taps: export the impulse response";

// Throws an Error if the numbers alone show that the first column is frequencies.
void refuse_levels(const Grid& table, const ReadOptions& options);

}  // namespace ff
