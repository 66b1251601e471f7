// Filters a sound file block by block.
#pragma once

#include "media/apply.h"
#include "target/descriptor.h"

namespace ff {

// The result starts when the input does, and is longer by the target's taps less one.
std::vector<std::string> filter_sound(const std::vector<Record>& designs, Descriptor input,
                                      const ApplyJob& job);

}  // namespace ff
