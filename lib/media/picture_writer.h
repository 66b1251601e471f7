// Writes a picture with its depth, profile and tags.
#pragma once

#include <filesystem>
#include <string>

namespace vips {
class VImage;
}

namespace ff {

// The format that `out` asks for by its extension: that of `in` if it has the same or none.
std::string picture_output_format(const std::filesystem::path& in, const std::string& in_format,
                                  const std::filesystem::path& out);

// An Error if the format would lose depth or channels.
void check_format_holds(const std::string& format, const vips::VImage& picture);

void write_picture(const vips::VImage& picture, const std::string& format,
                   const std::filesystem::path& path);

}  // namespace ff
