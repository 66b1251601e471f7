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
  Descriptor(Descriptor&& other) noexcept;
  ~Descriptor();

  int number() const { return number_; }
  // These two leave the position alone, and see a pipe as empty.
  std::uint64_t size() const;
  std::string read_at(std::uint64_t offset, std::size_t most_bytes) const;

 private:
  explicit Descriptor(int number) : number_(number) {}

  int number_;
};

}  // namespace ff
