// Opens the pages of a picture file, and tells what each of their bands is.
#pragma once

#include <optional>
#include <string>
#include <vector>
#include <vips/vips8>

#include "base/descriptor.h"

namespace ff {

struct Bands {
  int colours = 1;           // the first bands; of the others, all but alpha are data
  std::optional<int> alpha;  // its band
  bool is_premultiplied = false;

  bool has_data(int count) const { return count > colours + (alpha ? 1 : 0); }
};

struct Picture {
  vips::VImage pixels;  // the pages, one below the other, as they are stored
  int pages = 1;
  Bands bands;
};

// The pages of a TIFF file or the frames of an animation. Previews at the end do not count.
int count_pages(const Descriptor& file, const std::string& format);

// One page, or else all. Only the loader for `format` sees the file. Pixels are decoded when they
// are first needed, and a truncated file fails then.
Picture read_picture(const Descriptor& file, const std::string& format, std::optional<int> page);

// The value of an opaque pixel's alpha, if there is any.
double opaque_alpha(const Picture& picture);

}  // namespace ff
