#include "target/stored_file.h"

#include <sys/stat.h>

#include <cstdlib>
#include <optional>

#include "base/error.h"
#include "base/files.h"
#include "base/hash.h"
#include "target/read/file_taps.h"

namespace ff {
namespace {

namespace fs = std::filesystem;

std::string copy_name(const std::string& hash) { return "target-" + hash.substr(0, 16) + ".data"; }

// Empty for a user without a home.
fs::path cache_folder() {
  const char* cache = std::getenv("XDG_CACHE_HOME");
  const char* home = std::getenv("HOME");
  if (cache != nullptr && cache[0] == '/') return fs::path(cache) / "fast-filters/targets";
  if (home != nullptr && home[0] == '/') return fs::path(home) / ".cache/fast-filters/targets";
  return {};
}

// A record may name anything, and a device or a pipe could be read for ever.
std::optional<FileBytes> bytes_with_hash(const fs::path& path, const std::string& hash) {
  std::error_code fault;
  const std::uintmax_t size = fs::file_size(path, fault);
  if (fault || size == 0 || size > limits::kHdf5FileBytes) return {};
  FileBytes bytes = FileBytes::of_file(path);
  return sha256(bytes) == hash ? std::optional(std::move(bytes)) : std::nullopt;
}

}  // namespace

fs::path store_copy(const fs::path& folder, std::string_view bytes) {
  make_folder(folder);
  const std::string hash = sha256(bytes);
  fs::path path = fs::absolute(folder / copy_name(hash)).lexically_normal();
  if (!bytes_with_hash(path, hash)) write_file(path, bytes);
  return path;
}

fs::path store_in_cache(std::string_view bytes) {
  const fs::path folder = cache_folder();
  if (folder.empty()) throw Error("there is no cache to keep the taps in: give --copy-to");
  std::error_code reported_below;
  fs::create_directories(folder.parent_path().parent_path(), reported_below);
  for (const fs::path& own : {folder.parent_path(), folder}) mkdir(own.c_str(), 0700);
  return store_copy(folder, bytes);
}

FileBytes target_file_bytes(const Record& record) {
  const Json& target = record.fields.at("target");
  const fs::path path = target.string("path");
  const std::string& hash = target.string("sha256");
  if (hash.size() != 64 || hash.find_first_not_of("0123456789abcdef") != std::string::npos) {
    throw Error("field \"sha256\" must be 64 hexadecimal digits");
  }
  std::vector<fs::path> places = {path, record.folder / path};
  for (const fs::path& folder : {record.folder, record.folder.parent_path(), fs::path()}) {
    places.push_back(folder / copy_name(hash));
    places.push_back(folder / path.filename());
  }
  places.push_back(cache_folder() / copy_name(hash));
  std::string unreadable;
  for (const fs::path& place : places) {
    try {
      if (auto bytes = bytes_with_hash(place, hash)) return std::move(*bytes);
    } catch (const Error& error) {
      if (unreadable.empty()) unreadable = error.what();
    }
  }
  if (!unreadable.empty()) throw Error(unreadable);
  std::error_code ignored;
  throw Error("the file " + in_quotes(path.string()) +
              (fs::is_regular_file(path, ignored)
                   ? " has changed since the record was made: its hash differs"
                   : " is missing, and no copy lies beside the record or in the working folder"));
}

}  // namespace ff
