#include "media/sound/header_edits.h"

#include <algorithm>

#include "target/sound/chunks.h"

namespace ff {
namespace {

std::string bytes_of(std::uint64_t value, int count, bool big_endian = false) {
  std::string bytes(count, '\0');
  for (int i = 0; i < count; ++i) bytes[big_endian ? count - 1 - i : i] = char(value >> 8 * i);
  return bytes;
}

}  // namespace

void set_channel_mask(OutputFile& file, std::uint32_t mask) {
  constexpr int kMaskOffset = 20;
  const Descriptor written = file.reopened();
  for (const Chunk& chunk : leading_chunks(written)) {
    if (chunk.id == "fmt " && written.read_at(chunk.offset, 2) == "\xFE\xFF")
      file.write_at(chunk.offset + kMaskOffset, bytes_of(mask, 4));
  }
}

void append_chunks(OutputFile& file, const std::vector<std::string>& chunks) {
  if (chunks.empty()) return;
  const auto pad = [&] { file.write_at(file.size(), std::string(file.size() % 2, '\0')); };
  for (const std::string& chunk : chunks) {
    pad();
    file.write_at(file.size(), chunk);
  }
  pad();
  const std::string magic = file.reopened().read_at(0, 4);
  const bool is_long = magic == "RF64";
  file.write_at(is_long ? 20 : 4, bytes_of(file.size() - 8, is_long ? 8 : 4, magic == "FORM"));
}

std::string stream_header(const OutputFile& empty, std::optional<std::int64_t> frames,
                          int frame_bytes) {
  constexpr std::uint64_t kUnknown = 0xFFFFFFFF;
  const Descriptor written = empty.reopened();
  const std::vector<Chunk> chunks = leading_chunks(written);
  std::string header = written.read_at(0, chunks.back().offset);
  const std::uint64_t size = frames ? *frames * frame_bytes : kUnknown;
  const auto set = [&](std::size_t at, std::uint64_t value) {
    header.replace(at, 4, bytes_of(std::min(value, kUnknown), 4));
  };
  set(4, header.size() - 8 + size + size % 2);
  set(header.size() - 4, size);
  for (const Chunk& chunk : chunks) {
    if (chunk.id == "fact") set(chunk.offset, size / frame_bytes);
  }
  return header;
}

}  // namespace ff
