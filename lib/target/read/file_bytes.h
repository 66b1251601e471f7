// The content of a file that holds a filter.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

namespace ff {

class FileBytes {
 public:
  FileBytes() = default;
  explicit FileBytes(std::string bytes) : read_(std::move(bytes)) {}
  // An HDF5 file may be far larger than others, and little of it is used. So it is mapped.
  static FileBytes of_file(const std::filesystem::path& path);

  operator std::string_view() const { return mapping_ ? mapped_ : read_; }

 private:
  std::string read_;
  std::shared_ptr<void> mapping_;
  std::string_view mapped_;
};

}  // namespace ff
