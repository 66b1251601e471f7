// Runs 2D designs over a picture in overlapping strips, so that memory grows only with its width.
#pragma once

#include <cstdint>
#include <vector>
#include <vips/vips8>

#include "media/apply.h"

namespace ff {

struct FilteredPicture {
  vips::VImage picture;  // like the input, with its metadata; a large one lies in a temporary file
  std::int64_t clipped = 0;
};

// There is one filter, or one for each colour channel.
FilteredPicture filter_in_strips(const vips::VImage& picture,
                                 const std::vector<PictureFilter>& filters, int border,
                                 int threads);

}  // namespace ff
