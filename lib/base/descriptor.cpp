#include "base/descriptor.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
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

Descriptor Descriptor::copy_of(int number) {
  Descriptor file(fcntl(number, F_DUPFD_CLOEXEC, 0));
  if (file.number_ < 0) throw Error(std::string("cannot read: ") + std::strerror(errno));
  return file;
}

Descriptor Descriptor::temporary() {
  const char* given = std::getenv("TMPDIR");
  const std::string folder = given != nullptr && *given != '\0' ? given : "/tmp";
  std::string name = folder + "/ff-XXXXXX";
  Descriptor file(mkostemp(name.data(), O_CLOEXEC));
  if (file.number_ < 0)
    throw Error("cannot make a temporary file in " + in_quotes(folder) + ": " +
                std::strerror(errno));
  unlink(name.c_str());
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

bool Descriptor::is_whole_file() const {
  struct stat status = {};
  return fstat(number_, &status) == 0 && S_ISREG(status.st_mode) &&
         lseek(number_, 0, SEEK_CUR) == 0;
}

std::string Descriptor::read(std::size_t most_bytes) const {
  std::string bytes(most_bytes, '\0');
  std::size_t done = 0;
  while (done < most_bytes) {
    const ssize_t count = ::read(number_, bytes.data() + done, most_bytes - done);
    if (count == 0) break;
    if (count < 0 && errno != EINTR)
      throw Error(std::string("cannot read: ") + std::strerror(errno));
    if (count > 0) done += count;
  }
  bytes.resize(done);
  return bytes;
}

void Descriptor::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = ::write(number_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR)
      throw Error(std::string("cannot write a temporary file: ") + std::strerror(errno));
    if (count > 0) bytes.remove_prefix(count);
  }
}

Descriptor Descriptor::spooled(std::string_view start) const {
  Descriptor copy = temporary();
  copy.write(start);
  for (std::string block; !(block = read(1 << 16)).empty();) copy.write(block);
  lseek(copy.number_, 0, SEEK_SET);
  return copy;
}

}  // namespace ff
