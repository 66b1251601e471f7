// A picture as a kernel.
#pragma once

#include <string_view>

#include "target/read/file_taps.h"

namespace ff {

// The pixel values the right way up, times their opacity. Equal colour channels count as one.
FileTaps decode_picture_kernel(std::string_view bytes, const ReadOptions& options);

}  // namespace ff
