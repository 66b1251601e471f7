// An HDF5 file in memory: its datasets of numbers, and their attributes.
#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include "target/read/choice.h"

namespace ff {

class Hdf5File {
 public:
  // The bytes must outlive it.
  explicit Hdf5File(std::string_view bytes);
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;

  // The paths of all groups and datasets, but not of links, which may lead to other files.
  const std::vector<std::string>& paths() const { return paths_; }
  bool has(const std::string& path) const;
  // Its shape, and its kind unless it has real numbers. Groups and text have no values.
  Variable variable(const std::string& path) const;

  // Nothing if it is missing, and empty if it is not text. The file's own have the path ".".
  std::optional<std::string> attribute(const std::string& path, const char* name) const;

  // The block of this shape that starts at `first`, with the last axis changing fastest.
  std::vector<double> values(const std::string& path, const Sizes& first, const Sizes& shape) const;
  std::vector<double> values(const std::string& path) const;

 private:
  std::unique_lock<std::mutex> lock_;
  std::string_view bytes_;
  std::int64_t file_ = -1;
  std::shared_ptr<void> open_;  // closes the file
  std::vector<std::string> paths_;
};

}  // namespace ff
