// Kernels in pictures. libvips takes long to load, so a tool without it asks ff-target.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "target/read/file_taps.h"

namespace ff {

// "png", "jpeg", "tiff", "webp", "gif", "bmp" or "ppm", told by a file's first 12 bytes.
std::optional<std::string> picture_format(std::string_view bytes);

// For a tool that links libvips to call before it starts any thread.
using PictureDecoder = FileTaps (*)(std::string_view bytes, const ReadOptions& options);
void use_picture_decoder(PictureDecoder decoder);

FileTaps read_picture_taps(std::string_view bytes, const ReadOptions& options);

}  // namespace ff
