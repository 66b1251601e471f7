// Binary arrays: NumPy's .npy, and floats without a header.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "dsp/taps.h"

namespace ff {

bool is_npy(std::string_view bytes);
Grid read_npy(std::string_view bytes);

// Little-endian "float32" or "float64", in one row or in rows of `width`.
Grid read_raw(std::string_view bytes, const std::string& type, std::optional<int> width);

}  // namespace ff
