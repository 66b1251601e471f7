// What libsndfile cannot write into a WAV or AIFF file, put there once it has closed the file.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "media/output_file.h"

namespace ff {

// The library writes a mask of its own choice in place of 0. A plain WAV file has none.
void set_channel_mask(OutputFile& file, std::uint32_t mask);

// Each chunk is whole, and of the file's byte order.
void append_chunks(OutputFile& file, const std::vector<std::string>& chunks);

// The bytes of an empty WAV file, with the lengths of one that has that many frames, or else with
// the largest lengths, which readers take for "until the stream ends".
std::string stream_header(const OutputFile& empty, std::optional<std::int64_t> frames,
                          int frame_bytes);

}  // namespace ff
