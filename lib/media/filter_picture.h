// Filters a picture file.
#pragma once

#include "media/apply.h"
#include "target/descriptor.h"

namespace ff {

// The kernel acts on the picture as it is shown, however its pixels are stored.
std::vector<std::string> filter_picture(const std::vector<Record>& designs, const Descriptor& input,
                                        const std::string& format, const ApplyJob& job);

}  // namespace ff
