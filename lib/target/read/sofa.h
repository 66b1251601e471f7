// Sets of measured responses in SOFA files, through libmysofa.
#pragma once

#include <string_view>

#include "target/read/file_taps.h"

namespace ff {

bool is_sofa(std::string_view bytes);

// One measurement, with a channel for each receiver. Its stated delays are put before the taps.
FileTaps read_sofa(std::string_view bytes, const ReadOptions& options);

}  // namespace ff
