// Binary formats that the field's libraries read. Each has one file in this folder.
#pragma once

#include <string_view>

#include "target/read/file_taps.h"

namespace ff {

bool is_fits(std::string_view bytes);
FileTaps read_fits(std::string_view bytes, const ReadOptions& options);

// SOFA, MATLAB's version 7.3, or any other datasets.
bool is_hdf5(std::string_view bytes);
FileTaps read_hdf5(std::string_view bytes, const ReadOptions& options);

// Level 5, which MATLAB writes for its versions 6 and 7.
bool is_mat(std::string_view bytes);
FileTaps read_mat(std::string_view bytes, const ReadOptions& options);

bool is_zip(std::string_view bytes);
FileTaps read_npz(std::string_view bytes, const ReadOptions& options);

// Nothing unless the samples have 64 bits, which libvips does not read.
std::optional<FileTaps> read_wide_tiff(std::string_view bytes, const ReadOptions& options);

}  // namespace ff
