// The chunks of WAV, RF64, W64, AIFF and CAF files, which say where the samples lie.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/descriptor.h"

namespace ff {

struct Chunk {
  std::string id;                      // its first four letters
  std::uint64_t offset = 0, size = 0;  // of its body

  bool holds_samples() const { return id == "data" || id == "SSND"; }
  std::uint64_t end() const { return offset + size; }
};

std::uint64_t unsigned_in(std::string_view bytes, bool big_endian);

// What programs put into a header when they write to a pipe and cannot know the length.
bool is_placeholder(std::uint64_t size);

// The chunks up to and with that of the samples, which alone may run past the file's end. An AU
// file counts as that one chunk, and a file of another kind has none.
std::vector<Chunk> leading_chunks(const Descriptor& file);

// What follows the samples, whose end is `at`, in a file that starts with `magic`.
struct Trailer {
  std::vector<Chunk> chunks;
  std::uint64_t stray_bytes = 0;  // that belong to no chunk or tag
  bool is_blank = true;           // whether all of those are zeros
};
Trailer trailer_at(const Descriptor& file, std::uint64_t at, std::string_view magic);

// Passes over any ID3 and APE tags that stand at `at`.
std::uint64_t after_tags(const Descriptor& file, std::uint64_t at);

// An Error if so many bytes were left after `used` that they are likely to be sound.
void check_little_left(std::uint64_t left, std::uint64_t used);

}  // namespace ff
