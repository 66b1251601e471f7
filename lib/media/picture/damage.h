// libjpeg and libvips fill in what they cannot decode, and may only warn. This collects warnings.
#pragma once

#include <string>
#include <string_view>

#include "base/descriptor.h"

namespace ff {

// Takes a warning of any library, from any thread.
void note_warning(std::string_view text);

// libvips stops at the last row, before libjpeg can tell that the data ought to end there too.
void read_jpeg_to_end(const Descriptor& file);

// Damage that was noted since the last call is an Error. A warning that the whole files of some
// cameras also get is returned.
std::string check_for_damage();

}  // namespace ff
