// Taps as people write, paste and export them. What could be read in two ways is an Error that
// names the option which settles it.
#pragma once

#include <string_view>

#include "target/read/file_taps.h"

namespace ff {

FileTaps read_text(std::string_view bytes, const ReadOptions& options = {});

}  // namespace ff
