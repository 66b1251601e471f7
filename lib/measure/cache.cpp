#include "measure/cache.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <vector>

#include "base/error.h"
#include "base/hash.h"
#include "base/json.h"

namespace ff {
namespace {

namespace fs = std::filesystem;

constexpr const char* kLockFile = "lock";
const std::string kMoveCache = "set XDG_CACHE_HOME to the absolute path of a folder of your own";

fs::path absolute_from_environment(const char* variable) {
  const char* value = std::getenv(variable);
  return value != nullptr && value[0] == '/' ? value : "";
}

bool make_private_folder(const fs::path& folder) {
  std::error_code ignored;
  fs::create_directories(folder.parent_path(), ignored);
  return mkdir(folder.c_str(), S_IRWXU) == 0 || errno == EEXIST;
}

fs::path checked_private(const fs::path& folder) {
  const auto fault = [&](const std::string& cause) {
    return Error("the compile cache " + in_quotes(folder.string()) + " " + cause);
  };
  struct stat status = {};
  if (lstat(folder.c_str(), &status) != 0 || !S_ISDIR(status.st_mode)) {
    throw fault("is not a folder: remove it, or " + kMoveCache);
  }
  if (status.st_uid != geteuid()) throw fault("belongs to another user: " + kMoveCache);
  if ((status.st_mode & (S_IRWXG | S_IRWXO)) != 0) throw fault("is open to other users: remove it");
  // Whoever may write to the parent can swap the folder, unless the parent is sticky like /tmp.
  if (stat(folder.parent_path().c_str(), &status) == 0 &&
      (status.st_mode & (S_IWOTH | S_ISVTX)) == S_IWOTH) {
    throw fault("is in a folder that anyone may write to: " + kMoveCache);
  }
  return folder;
}

}  // namespace

fs::path cache_folder() {
  fs::path base = absolute_from_environment("XDG_CACHE_HOME");
  const fs::path home = absolute_from_environment("HOME");
  if (base.empty() && !home.empty()) base = home / ".cache";
  if (!base.empty() && make_private_folder(base / "fast-filters")) {
    return checked_private(base / "fast-filters");
  }
  const fs::path spare = fs::temp_directory_path() / ("fast-filters-" + std::to_string(geteuid()));
  if (make_private_folder(spare)) return checked_private(spare);
  throw Error("cannot make a folder for the compile cache: " + kMoveCache);
}

void trim_cache(const fs::path& folder, std::uintmax_t most_bytes) {
  struct Entry {
    fs::file_time_type used;
    std::uintmax_t bytes;
    fs::path path;
  };
  std::vector<Entry> entries;
  std::error_code vanished;
  for (const fs::directory_entry& file : fs::directory_iterator(folder, vanished)) {
    const Entry entry = {file.last_write_time(vanished), file.file_size(vanished), file.path()};
    if (!vanished && entry.path.filename() != kLockFile) entries.push_back(entry);
  }
  std::ranges::sort(entries, std::greater(), &Entry::used);
  const auto recently = fs::file_time_type::clock::now() - std::chrono::minutes(10);
  std::uintmax_t total = 0;
  for (const Entry& entry : entries) {
    total += entry.bytes;
    if (total > most_bytes && entry.used < recently) fs::remove(entry.path, vanished);
  }
}

// Each subject locks one byte of the same empty file, so no lock files pile up.
CacheLock::CacheLock(const std::string& subject)
    : descriptor_(open((cache_folder() / kLockFile).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600)) {
  if (descriptor_ < 0) {
    throw Error(std::string("cannot lock the compile cache: ") + std::strerror(errno));
  }
  struct flock byte = {};
  byte.l_type = F_WRLCK;
  byte.l_start = std::stol(sha256(subject).substr(0, 7), nullptr, 16);
  byte.l_len = 1;
  // On a file system without locks, work may be repeated but stays correct.
  while (fcntl(descriptor_, F_OFD_SETLKW, &byte) != 0 && errno == EINTR) {
  }
}

CacheLock::~CacheLock() { close(descriptor_); }

}  // namespace ff
