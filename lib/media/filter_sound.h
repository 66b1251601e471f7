// Filters a sound file block by block.
#pragma once

#include "base/descriptor.h"
#include "media/apply.h"

namespace ff {

// The result starts when the input does, and is longer by the target's taps less one.
std::vector<std::string> filter_sound(const std::vector<Record>& designs, Descriptor input,
                                      const ApplyJob& job);

}  // namespace ff
