#include "media/input_file.h"

#include <unistd.h>

#include "base/json.h"
#include "target/read/picture_taps.h"

namespace ff {

InputFile open_input(const std::filesystem::path& path) {
  Descriptor file = path == "-" ? Descriptor::copy_of(STDIN_FILENO) : Descriptor(path);
  const std::string name = path == "-" ? "standard input" : in_quotes(path.string());
  const bool is_pipe = !file.is_whole_file();
  const std::string start = is_pipe ? file.read(12) : file.read_at(0, 64);
  const std::optional<std::string> format = picture_format(start);
  if (is_pipe && format) return {file.spooled(start), name, start, false, format};
  return {std::move(file), name, start, is_pipe, format};
}

}  // namespace ff
