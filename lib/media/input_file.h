// The file that ff-apply reads, which may be a pipe.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "base/descriptor.h"

namespace ff {

struct InputFile {
  Descriptor file;
  std::string name;   // for messages
  std::string start;  // its first bytes
  bool is_pipe;       // then `start` has been taken out of it
  std::optional<std::string> picture_format;
};

// "-" is standard input. A picture in a pipe is copied to a temporary file.
InputFile open_input(const std::filesystem::path& path);

}  // namespace ff
