// The file that ff-apply writes, which appears whole or not at all.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "base/descriptor.h"
#include "base/files.h"

namespace ff {

// Libraries write through it, because some of them lose the error of their last write. Only one
// may exist at a time: a signal that ends the tool removes it.
class OutputFile {
 public:
  // "-" is standard output, which gets the file when it is committed.
  explicit OutputFile(const std::filesystem::path& destination);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  // As the system calls. They do not throw, so C code may call them.
  std::int64_t write(const void* bytes, std::int64_t count);
  std::int64_t read(void* bytes, std::int64_t count);
  std::int64_t seek(std::int64_t offset, int whence);
  std::int64_t size() const;
  // Writes to standard output at once. A closed pipe ends the tool quietly.
  std::int64_t send(const void* bytes, std::int64_t count);
  std::int64_t sent() const { return sent_; }

  void write_at(std::int64_t offset, std::string_view bytes);
  // Drops all that follows the position.
  void truncate();
  Descriptor reopened() const;
  const std::string& name() const { return name_; }

  // Throws an Error if any write has failed.
  void check() const;
  void commit();

 private:
  std::int64_t write_to(int descriptor, const void* bytes, std::int64_t count);

  std::string name_;
  std::optional<PendingFile> file_;
  std::optional<Descriptor> unnamed_;  // in place of that, for standard output
  int descriptor_;
  std::int64_t sent_ = 0;
  int failure_ = 0;
};

// In lower case, with its dot.
std::string extension_of(const std::filesystem::path& path);

}  // namespace ff
