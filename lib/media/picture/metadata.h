// The parts of a picture's metadata that libvips would drop, and those that it should.
#pragma once

#include <string>
#include <string_view>
#include <vector>
#include <vips/vips8>

#include "base/descriptor.h"

namespace ff {

// The whole chunks before a PNG file's pixels that have one of these types.
std::vector<std::string> png_chunks(const Descriptor& file,
                                    const std::vector<std::string_view>& types);

// Those that say what colour the values stand for, the ICC profile aside.
std::vector<std::string> png_colour_chunks(const Descriptor& file);
bool mean_srgb(const std::vector<std::string>& colour_chunks);

// EXIF, XMP and Photoshop's resources can each hold a small copy of the picture as it was.
vips::VImage without_thumbnails(const vips::VImage& picture);

}  // namespace ff
