#include "base/descriptor.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <utility>

#include "base/error.h"
#include "base/json.h"

namespace ff {

Descriptor::Descriptor(const std::filesystem::path& path) : number_(-1) {
  std::error_code ignored;
  const bool is_folder = std::filesystem::is_directory(path, ignored);
  if (!is_folder) number_ = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (number_ >= 0) return;
  const std::string cause = std::strerror(is_folder ? EISDIR : errno);
  throw Error("cannot read " + in_quotes(path.string()) + ": " + cause);
}

Descriptor Descriptor::holding(std::string_view bytes) {
  Descriptor file(memfd_create("fast-filters", MFD_CLOEXEC));
  if (file.number_ < 0 ||
      pwrite(file.number_, bytes.data(), bytes.size(), 0) != ssize_t(bytes.size())) {
    throw Error(std::string("cannot make a file in memory: ") + std::strerror(errno));
  }
  return file;
}

Descriptor::Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

std::uint64_t Descriptor::size() const {
  struct stat status = {};
  return fstat(number_, &status) == 0 && S_ISREG(status.st_mode) ? status.st_size : 0;
}

std::string Descriptor::read_at(std::uint64_t offset, std::size_t most_bytes) const {
  std::string bytes(most_bytes, '\0');
  bytes.resize(std::max<ssize_t>(0, pread(number_, bytes.data(), most_bytes, off_t(offset))));
  return bytes;
}

}  // namespace ff
