// Taps as people write, paste and export them. What could be read in two ways is an Error that
// names the option which settles it.
#pragma once

#include <string_view>

#include "target/read/file_taps.h"

namespace ff {

FileTaps read_text(std::string_view bytes, const ReadOptions& options = {});

// Its last step, for plain text in none of the formats that name themselves: a list or a table.
FileTaps read_unnamed_text(std::string_view source, const ReadOptions& options);

}  // namespace ff
