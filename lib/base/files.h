// Reading whole files, and writing them so that a reader never sees half of one.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace ff {

// An Error names the path and the cause, also when the file has more than `most_bytes`.
std::string read_file(const std::filesystem::path& path, std::size_t most_bytes);

// A temporary file beside `destination`, removed unless it is committed.
class PendingFile {
 public:
  explicit PendingFile(std::filesystem::path destination);
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;
  ~PendingFile();

  const std::filesystem::path& path() const { return temporary_; }
  int descriptor() const { return descriptor_; }
  void write(std::string_view bytes);
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path destination_, temporary_;
  int descriptor_ = -1;
};

// With its parents, unless it is there.
void make_folder(const std::filesystem::path& path);

void write_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace ff
