// Text formats that name themselves, by a keyword or by a layout of their own. Each has one file in
// this folder. A reader takes plain text with its comments, and gives nothing for another format.
#pragma once

#include <optional>
#include <string_view>

#include "target/read/file_taps.h"

namespace ff {

using MaybeTaps = std::optional<FileTaps>;

MaybeTaps read_coe(std::string_view text, const ReadOptions& options);
MaybeTaps read_fcf(std::string_view text, const ReadOptions& options);
MaybeTaps read_gnuradio(std::string_view text, const ReadOptions& options);
MaybeTaps read_magick(std::string_view text, const ReadOptions& options);
MaybeTaps read_minidsp(std::string_view text, const ReadOptions& options);
MaybeTaps read_octave(std::string_view text, const ReadOptions& options);
MaybeTaps read_opencv(std::string_view text, const ReadOptions& options);
MaybeTaps read_rephase(std::string_view text, const ReadOptions& options);
MaybeTaps read_rew(std::string_view text, const ReadOptions& options);
MaybeTaps read_sextractor(std::string_view text, const ReadOptions& options);
MaybeTaps read_vips_matrix(std::string_view text, const ReadOptions& options);

}  // namespace ff
