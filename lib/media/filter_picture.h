// Filters a picture file.
#pragma once

#include "base/descriptor.h"
#include "media/apply.h"

namespace ff {

// The kernel acts on the picture as it is shown, however its pixels are stored. The filters are
// made only once the files have proved suitable.
std::vector<std::string> filter_picture(const std::function<std::vector<PictureFilter>()>& filters,
                                        const Descriptor& input, const std::string& format,
                                        const ApplyJob& job);

}  // namespace ff
