// Runs 2D designs over a picture in overlapping strips, so that memory grows only with its width.
#pragma once

#include <cstdint>
#include <vector>
#include <vips/vips8>

#include "media/picture/picture_filters.h"
#include "media/picture/picture_reader.h"

namespace ff {

struct FilteredPicture {
  vips::VImage picture;  // like the input, with its metadata; a large one lies in a temporary file
  std::int64_t clipped = 0;
  std::int64_t unseen = 0;  // premultiplied colours of pixels that end up transparent
};

// There is one filter, or one for each colour channel. The pages, which are alike, come out one
// below the other, and their alpha is not premultiplied. `opaque` is alpha's greatest value.
FilteredPicture filter_in_strips(const std::vector<vips::VImage>& pages, const Bands& bands,
                                 double opaque, const std::vector<PictureFilter>& filters,
                                 int border, int threads);

}  // namespace ff
