// Finding a target's file again by its content, also after it or the results have moved.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "design/record.h"
#include "target/read/file_bytes.h"

namespace ff {

// Writes the bytes to a name made of their hash, and returns that path.
std::filesystem::path store_copy(const std::filesystem::path& folder, std::string_view bytes);
// The same, in the user's cache.
std::filesystem::path store_in_cache(std::string_view bytes);

// The bytes that have the target's `sha256`. They are sought at its `path`, then under that file's
// name or as a stored copy: beside the record, in the working folder, and in the cache.
FileBytes target_file_bytes(const Record& record);

}  // namespace ff
