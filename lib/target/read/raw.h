// Samples without a header.
#pragma once

#include <string_view>

#include "target/read/file_taps.h"

namespace ff {

// Little-endian, of the type `raw`, in one row or in rows of `width`. Integers are fractions of
// full scale. Bytes that are plainly of another type are an Error.
Grid read_raw(std::string_view bytes, const ReadOptions& options);

}  // namespace ff
