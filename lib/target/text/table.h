// Values in lines, under any titles: exported tables and the displays of MATLAB and Octave.
#pragma once

#include <string_view>

#include "target/read/file_taps.h"

namespace ff {

Grid read_table(std::string_view text, const ReadOptions& options);

}  // namespace ff
