// Values in lines, under any titles: exported tables and the displays of MATLAB and Octave.
#pragma once

#include <string>
#include <string_view>

#include "target/read/file_taps.h"

namespace ff {

// `text` is `source` without its comments.
Grid read_table(std::string_view source, std::string text, ReadOptions options);

}  // namespace ff
