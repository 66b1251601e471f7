// The user's private folder of compiled filters.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace ff {

// fast-filters/ in $XDG_CACHE_HOME or ~/.cache, or else a folder in the temporary directory. Code
// is loaded from it, so it is an Error if anyone else owns it or may enter it.
std::filesystem::path cache_folder();

// Removes the files that were used longest ago, until the rest take at most `most_bytes`. Those
// used in the last minutes stay, since another process may be about to load them.
void trim_cache(const std::filesystem::path& folder, std::uintmax_t most_bytes);

// Excludes every other thread and process of this user that asks for the same subject.
class CacheLock {
 public:
  explicit CacheLock(const std::string& subject);
  CacheLock(const CacheLock&) = delete;
  CacheLock& operator=(const CacheLock&) = delete;
  ~CacheLock();

 private:
  int descriptor_;
};

}  // namespace ff
