// Open files, for libraries and programs that take a descriptor.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace ff {

class Descriptor {
 public:
  // Opens a file for reading.
  explicit Descriptor(const std::filesystem::path& path);
  // A file in memory that holds these bytes.
  static Descriptor holding(std::string_view bytes);
  // A second descriptor for an open file, such as standard input.
  static Descriptor copy_of(int number);
  // An empty file in $TMPDIR that has no name, and so is gone once it is closed.
  static Descriptor temporary();
  Descriptor(Descriptor&& other) noexcept;
  ~Descriptor();

  int number() const { return number_; }
  // These two leave the position alone, and see a pipe as empty.
  std::uint64_t size() const;
  std::string read_at(std::uint64_t offset, std::size_t most_bytes) const;

  // Whether it is a regular file at its start, and so may be read in any order.
  bool is_whole_file() const;
  // These work from the position. Fewer bytes come only at the end, and a failure is an Error.
  std::string read(std::size_t most_bytes) const;
  void write(std::string_view bytes) const;
  // A temporary file that holds `start`, and then all that is left of this one.
  Descriptor spooled(std::string_view start) const;

 private:
  explicit Descriptor(int number) : number_(number) {}

  int number_;
};

}  // namespace ff
