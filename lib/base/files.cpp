#include "base/files.h"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "base/error.h"
#include "base/json.h"

namespace ff {

std::string read_file(const std::filesystem::path& path, std::size_t most_bytes) {
  const auto failure = [&](const std::string& cause) {
    return Error("cannot read " + in_quotes(path.string()) + ": " + cause);
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"),
                                                             std::fclose);
  if (!file) throw failure(std::strerror(errno));
  const std::string too_large = "it has more than " + std::to_string(most_bytes) + " bytes";
  std::error_code no_size;
  if (std::filesystem::file_size(path, no_size) > most_bytes && !no_size) throw failure(too_large);
  std::string bytes;
  std::array<char, 1 << 16> block;
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
    if (bytes.size() + count > most_bytes) throw failure(too_large);
    bytes.append(block.data(), count);
  }
  if (std::ferror(file.get()) != 0) throw failure(std::strerror(errno));
  return bytes;
}

PendingFile::PendingFile(std::filesystem::path destination) : destination_(std::move(destination)) {
  static std::atomic<int> serial = 0;
  do {
    const std::string name = ".ff-" + std::to_string(getpid()) + "-" + std::to_string(serial++);
    temporary_ = destination_.parent_path() / (name + ".part");
    descriptor_ = open(temporary_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  } while (descriptor_ < 0 && errno == EEXIST);
  if (descriptor_ < 0) fail();
}

PendingFile::~PendingFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void PendingFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) fail();
    if (count > 0) bytes.remove_prefix(count);
  }
}

void PendingFile::commit() {
  const int closed = close(descriptor_);
  descriptor_ = -1;
  if (closed != 0 || std::rename(temporary_.c_str(), destination_.c_str()) != 0) fail();
  temporary_.clear();
}

void PendingFile::fail() const {
  const std::string cause = std::strerror(errno);
  throw Error("cannot write " + in_quotes(destination_.string()) + ": " + cause);
}

void make_folder(const std::filesystem::path& path) {
  std::error_code failure;
  std::filesystem::create_directories(path, failure);
  if (failure)
    throw Error("cannot make the folder " + in_quotes(path.string()) + ": " + failure.message());
}

void write_file(const std::filesystem::path& path, std::string_view bytes) {
  PendingFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace ff
