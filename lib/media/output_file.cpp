#include "media/output_file.h"

#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cctype>
#include <cerrno>
#include <csignal>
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
    : destination_(destination), file_(regular_file_behind(destination)) {
  struct stat before = {};
  if (stat(destination.c_str(), &before) == 0) fchmod(file_.descriptor(), before.st_mode & 0777);
  unfinished = file_.path().c_str();
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    if (std::signal(signal, remove_and_end) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
}

OutputFile::~OutputFile() { unfinished = nullptr; }

std::int64_t OutputFile::write(const void* bytes, std::int64_t count) {
  std::int64_t done = 0;
  while (done < count && failure_ == 0) {
    const ssize_t step =
        ::write(file_.descriptor(), static_cast<const char*>(bytes) + done, count - done);
    if (step >= 0) done += step;
    if (step < 0 && errno != EINTR) failure_ = errno;
  }
  return failure_ == 0 ? done : -1;
}

std::int64_t OutputFile::read(void* bytes, std::int64_t count) {
  return ::read(file_.descriptor(), bytes, count);
}

std::int64_t OutputFile::seek(std::int64_t offset, int whence) {
  return lseek(file_.descriptor(), offset, whence);
}

std::int64_t OutputFile::size() const {
  struct stat status = {};
  return fstat(file_.descriptor(), &status) == 0 ? status.st_size : -1;
}

void OutputFile::check() const {
  if (failure_ == 0) return;
  throw Error("cannot write " + in_quotes(destination_.string()) + ": " + std::strerror(failure_));
}

void OutputFile::commit() {
  check();
  file_.commit();
}

std::string extension_of(const fs::path& path) {
  std::string extension = path.extension();
  for (char& c : extension) c = char(std::tolower(static_cast<unsigned char>(c)));
  return extension;
}

}  // namespace ff
