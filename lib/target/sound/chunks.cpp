#include "target/sound/chunks.h"

#include <algorithm>
#include <optional>

#include "base/error.h"

namespace ff {
namespace {

struct ChunkStyle {
  std::string_view magic;
  bool big_endian;
  int first = 12, id_bytes = 4, size_bytes = 4, alignment = 2;
  bool counts_header = false;
};

constexpr ChunkStyle kChunkStyles[] = {
    {"RIFF", false},
    {"RF64", false},
    {"RIFX", true},
    {"FORM", true},
    {"caff", true, 8, 4, 8, 1},
    {"riff", false, 40, 16, 8, 8, true},
};

const ChunkStyle* chunk_style(std::string_view magic) {
  const auto* style = std::ranges::find(kChunkStyles, magic, &ChunkStyle::magic);
  return style == std::end(kChunkStyles) ? nullptr : style;
}

std::optional<Chunk> chunk_at(const Descriptor& file, std::uint64_t at, const ChunkStyle& style) {
  const std::size_t header_bytes = style.id_bytes + style.size_bytes;
  const std::string header = file.read_at(at, header_bytes);
  if (header.size() < header_bytes) return {};
  const std::uint64_t size = unsigned_in(header.substr(style.id_bytes), style.big_endian);
  const std::uint64_t counted = style.counts_header ? std::min(size, header_bytes) : 0;
  constexpr std::uint64_t kEndless = std::uint64_t{1} << 62;
  return Chunk{header.substr(0, 4), at + header_bytes, std::min(size - counted, kEndless)};
}

// Some programs leave out the padding, and then the next chunk's first letter stands there.
std::uint64_t after_padding(const Descriptor& file, std::uint64_t at, const ChunkStyle& style) {
  const std::string padding = file.read_at(at, -at % style.alignment);
  return padding.empty() || padding[0] > '@' ? at : at + padding.size();
}

}  // namespace

std::uint64_t unsigned_in(std::string_view bytes, bool big_endian) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    value = value << 8 | std::uint8_t(bytes[big_endian ? i : bytes.size() - 1 - i]);
  }
  return value;
}

bool is_placeholder(std::uint64_t size) {
  const auto just_below = [&](std::uint64_t top) { return size <= top && size + 0x2000 > top; };
  return just_below(0x7F000100) || just_below(0x80000000) || just_below(0xFFFFFFFF);
}

std::vector<Chunk> leading_chunks(const Descriptor& file) {
  const std::string magic = file.read_at(0, 4);
  if (magic == ".snd") {
    return {{"data", unsigned_in(file.read_at(4, 4), true), unsigned_in(file.read_at(8, 4), true)}};
  }
  const ChunkStyle* style = chunk_style(magic);
  if (style == nullptr) return {};
  constexpr std::size_t kMostChunks = 1 << 16;
  std::vector<Chunk> chunks;
  for (std::uint64_t at = style->first; chunks.size() < kMostChunks;) {
    const std::optional<Chunk> chunk = chunk_at(file, at, *style);
    if (!chunk || (chunk->end() > file.size() && !chunk->holds_samples())) break;
    chunks.push_back(*chunk);
    if (chunk->holds_samples()) {
      if (magic == "RF64") chunks.back().size = unsigned_in(file.read_at(28, 7), false);
      break;
    }
    at = after_padding(file, chunk->end(), *style);
  }
  return chunks;
}

Trailer trailer_at(const Descriptor& file, std::uint64_t at, std::string_view magic) {
  const std::uint64_t end = file.size();
  const auto is_printable = [](char letter) { return letter >= ' ' && letter <= '~'; };
  Trailer trailer;
  for (const ChunkStyle* style = chunk_style(magic); style != nullptr;) {
    at = after_padding(file, at, *style);
    const std::optional<Chunk> chunk = chunk_at(file, at, *style);
    if (!chunk || chunk->end() > end || !std::ranges::all_of(chunk->id, is_printable)) break;
    if (chunk_style(chunk->id) != nullptr) break;  // a second file
    trailer.chunks.push_back(*chunk);
    at = chunk->end();
  }
  at = std::min(after_tags(file, at), end);
  trailer.stray_bytes = end - at;
  constexpr std::size_t kStep = 1 << 16;
  for (; at < end && trailer.is_blank; at += kStep)
    trailer.is_blank = file.read_at(at, kStep).find_first_not_of('\0') == std::string::npos;
  return trailer;
}

std::uint64_t after_tags(const Descriptor& file, std::uint64_t at) {
  for (;;) {
    const std::string header = file.read_at(at, 32);
    if (header.size() < 32) return at;
    if (header.starts_with("TAG")) {
      at += 128;
    } else if (header.starts_with("APETAGEX")) {
      at += 32 + unsigned_in(header.substr(12, 4), false);
    } else if (header.starts_with("ID3") && header[3] < ' ') {
      std::uint64_t size = 0;
      for (const char digit : header.substr(6, 4)) size = size << 7 | (digit & 0x7F);
      const bool has_footer = (header[5] & 0x10) != 0;
      at += size + (has_footer ? 20 : 10);
    } else {
      return at;
    }
  }
}

void check_little_left(std::uint64_t left, std::uint64_t used) {
  if (left <= std::clamp<std::uint64_t>(used / 100, 256, 1 << 16)) return;
  throw Error("the file is damaged, or several files joined: " + std::to_string(left) +
              " bytes follow the end of its sound");
}

}  // namespace ff
