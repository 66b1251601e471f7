// The file that ff-apply writes, which appears whole or not at all.
#pragma once

#include <cstdint>
#include <filesystem>

#include "base/files.h"

namespace ff {

// Libraries write through it, because some of them lose the error of their last write. Only one
// may exist at a time: a signal that ends the tool removes it.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& destination);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  // As the system calls. They do not throw, so C code may call them.
  std::int64_t write(const void* bytes, std::int64_t count);
  std::int64_t read(void* bytes, std::int64_t count);
  std::int64_t seek(std::int64_t offset, int whence);
  std::int64_t size() const;

  // Throws an Error if any write has failed.
  void check() const;
  void commit();

 private:
  std::filesystem::path destination_;
  PendingFile file_;
  int failure_ = 0;
};

// In lower case, with its dot.
std::string extension_of(const std::filesystem::path& path);

}  // namespace ff
