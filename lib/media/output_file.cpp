#include "media/output_file.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cctype>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>

#include "base/error.h"
#include "base/json.h"

namespace ff {
namespace {

namespace fs = std::filesystem;

std::atomic<const char*> unfinished = nullptr;

void remove_and_end(int signal) {
  if (const char* path = unfinished.load()) unlink(path);
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

// Renaming would replace a link or a device, rather than write to it.
fs::path regular_file_behind(const fs::path& path) {
  std::error_code ignored;
  if (!fs::exists(path, ignored)) return path;
  if (!fs::is_regular_file(path, ignored)) {
    throw Error("cannot write " + in_quotes(path.string()) + ": it is not a regular file");
  }
  return fs::canonical(path);
}

}  // namespace

OutputFile::OutputFile(const fs::path& destination)
    : name_(destination == "-" ? "to standard output" : in_quotes(destination.string())) {
  if (destination == "-") {
    if (isatty(STDOUT_FILENO) != 0) throw UsageError("standard output is a terminal: name a file");
    descriptor_ = unnamed_.emplace(Descriptor::temporary()).number();
    return;
  }
  const PendingFile& file = file_.emplace(regular_file_behind(destination));
  descriptor_ = file.descriptor();
  struct stat before = {};
  if (stat(destination.c_str(), &before) == 0) fchmod(descriptor_, before.st_mode & 0777);
  unfinished = file.path().c_str();
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    if (std::signal(signal, remove_and_end) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
}

OutputFile::~OutputFile() { unfinished = nullptr; }

std::int64_t OutputFile::write(const void* bytes, std::int64_t count) {
  return write_to(descriptor_, bytes, count);
}

std::int64_t OutputFile::send(const void* bytes, std::int64_t count) {
  const std::int64_t done = std::max<std::int64_t>(0, write_to(STDOUT_FILENO, bytes, count));
  if (failure_ == EPIPE) std::_Exit(0);
  sent_ += done;
  return done;
}

std::int64_t OutputFile::write_to(int descriptor, const void* bytes, std::int64_t count) {
  std::int64_t done = 0;
  while (done < count && failure_ == 0) {
    const ssize_t step = ::write(descriptor, static_cast<const char*>(bytes) + done, count - done);
    if (step >= 0) done += step;
    if (step < 0 && errno != EINTR) failure_ = errno;
  }
  return failure_ == 0 ? done : -1;
}

std::int64_t OutputFile::read(void* bytes, std::int64_t count) {
  return ::read(descriptor_, bytes, count);
}

std::int64_t OutputFile::seek(std::int64_t offset, int whence) {
  return lseek(descriptor_, offset, whence);
}

std::int64_t OutputFile::size() const {
  struct stat status = {};
  return fstat(descriptor_, &status) == 0 ? status.st_size : -1;
}

void OutputFile::write_at(std::int64_t offset, std::string_view bytes) {
  seek(offset, SEEK_SET);
  write(bytes.data(), std::ssize(bytes));
  check();
}

void OutputFile::truncate() {
  if (ftruncate(descriptor_, seek(0, SEEK_CUR)) != 0) failure_ = errno;
}

Descriptor OutputFile::reopened() const { return Descriptor::copy_of(descriptor_); }

void OutputFile::check() const {
  if (failure_ == 0) return;
  throw Error("cannot write " + name_ + ": " + std::strerror(failure_));
}

void OutputFile::commit() {
  check();
  if (file_) return file_->commit();
  const Descriptor whole = reopened();
  for (std::string block; failure_ == 0 && !(block = whole.read_at(sent_, 1 << 16)).empty();)
    send(block.data(), std::ssize(block));
  check();
}

std::string extension_of(const fs::path& path) {
  std::string extension = path.extension();
  for (char& c : extension) c = char(std::tolower(static_cast<unsigned char>(c)));
  return extension;
}

}  // namespace ff
