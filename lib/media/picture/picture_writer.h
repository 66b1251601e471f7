// Writes a picture with its depth, pages, profile and tags.
#pragma once

#include <filesystem>
#include <string>

#include "media/job.h"
#include "media/picture/picture_reader.h"

namespace ff {

// The format that `out` asks for by its extension: that of `in` if it has the same or none.
std::string picture_output_format(const std::filesystem::path& in, const std::string& in_format,
                                  const std::filesystem::path& out);

// An Error if the format would lose depth, channels or pages.
void check_format_holds(const std::string& format, const Picture& picture);

bool holds_orientation(const std::string& format);

// `colour_chunks` are those of a PNG input. Adds a warning for what the format cannot keep.
void write_picture(const Picture& picture, const std::vector<std::string>& colour_chunks,
                   const std::string& format, const std::filesystem::path& path, Remarks& remarks);

}  // namespace ff
