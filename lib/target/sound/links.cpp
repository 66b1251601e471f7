#include "target/sound/links.h"

#include <mpg123.h>

#include <memory>
#include <optional>
#include <string_view>

#include "base/error.h"
#include "target/sound/chunks.h"

namespace ff {
namespace {

constexpr std::size_t kScanStep = 1 << 16;

std::vector<Link> links_between(const std::vector<std::uint64_t>& starts, std::uint64_t end) {
  if (starts.size() < 2) return {};
  std::vector<Link> links(starts.size());
  for (std::size_t i = 0; i < starts.size(); ++i)
    links[i] = {starts[i], (i + 1 < starts.size() ? starts[i + 1] : end) - starts[i]};
  return links;
}

// RFC 3533: a link starts with the first pages of all its logical streams.
std::vector<Link> ogg_links(const Descriptor& file) {
  constexpr std::size_t kHeader = 27, kMostSegments = 255;
  std::vector<std::uint64_t> starts;
  bool was_first = false;
  std::uint64_t at = 0;
  for (;;) {
    at = after_tags(file, at);
    const std::string page = file.read_at(at, kHeader + kMostSegments);
    if (page.size() < kHeader || !page.starts_with("OggS")) break;
    const bool is_first = (page[5] & 2) != 0;
    if (is_first && !was_first) starts.push_back(at);
    was_first = is_first;
    at += kHeader;
    for (const char size : page.substr(kHeader, std::uint8_t(page[kHeader - 1])))
      at += 1 + std::uint8_t(size);
  }
  if (at < file.size()) check_little_left(file.size() - at, at);
  return links_between(starts, file.size());
}

// Frames do not give their sizes, so the search is for the header of a STREAMINFO block.
std::vector<Link> flac_links(const Descriptor& file) {
  using namespace std::string_view_literals;
  std::vector<std::uint64_t> starts;
  for (std::uint64_t at = 0; at < file.size(); at += kScanStep) {
    const std::string block = file.read_at(at, kScanStep + 7);
    for (std::size_t i = block.find("fLaC"); i < kScanStep && i + 8 <= block.size();
         i = block.find("fLaC", i + 1)) {
      if ((block[i + 4] & 0x7F) == 0 && block.substr(i + 5, 3) == "\0\0\x22"sv)
        starts.push_back(at + i);
    }
  }
  return links_between(starts, file.size());
}

// Steps through the frames without decoding them, up to the stated last one or a change of format.
std::optional<Link> mpeg_link(const Descriptor& file, std::uint64_t start) {
  const std::unique_ptr<mpg123_handle, void (*)(mpg123_handle*)> parser(
      mpg123_new(nullptr, nullptr), mpg123_delete);
  if (!parser) throw std::bad_alloc();
  mpg123_param(parser.get(), MPG123_ADD_FLAGS, MPG123_QUIET | MPG123_NO_FRANKENSTEIN, 0);
  mpg123_param(parser.get(), MPG123_REMOVE_FLAGS, MPG123_GAPLESS, 0);
  mpg123_open_feed(parser.get());
  Link link{start};
  std::int64_t frames = 0, stated = 0;
  for (std::uint64_t fed = start;;) {
    const int status = mpg123_framebyframe_next(parser.get());
    if (status == MPG123_NEED_MORE) {
      const std::string block = file.read_at(fed, kScanStep);
      if (block.empty()) break;
      fed += block.size();
      mpg123_feed(parser.get(), reinterpret_cast<const unsigned char*>(block.data()), block.size());
      continue;
    }
    mpg123_frameinfo frame = {};
    if (status != MPG123_OK && status != MPG123_NEW_FORMAT) break;
    if (mpg123_info(parser.get(), &frame) != MPG123_OK) break;
    if (frames++ == 0) stated = mpg123_framelength(parser.get());
    link.size = mpg123_framepos(parser.get()) + frame.framesize;
  }
  constexpr int kSlack = 2;  // encoders differ on whether the first and the last frame count
  if (frames + kSlack < stated) throw Error("the file is truncated");
  link.lacks_length = stated <= 1;
  return frames > kSlack ? std::optional(link) : std::nullopt;
}

std::vector<Link> mpeg_links(const Descriptor& file) {
  std::vector<Link> links;
  std::uint64_t at = 0;
  while (const std::optional<Link> link = mpeg_link(file, at)) {
    links.push_back(*link);
    at = after_tags(file, at + link->size);
    // The reader takes the tags of the first stream, and an ID3v1 tag has them at the end.
    if (file.read_at(link->offset + link->size, 3) == "TAG") links.back().size += 128;
  }
  constexpr std::uint64_t kLastFrames = 4096;
  const Trailer trailer = trailer_at(file, at + kLastFrames, "");
  if (!links.empty() && !trailer.is_blank) check_little_left(trailer.stray_bytes, at);
  return links;
}

}  // namespace

std::vector<Link> sound_links(const Descriptor& file) {
  const std::string magic = file.read_at(after_tags(file, 0), 4);
  if (magic == "OggS") return ogg_links(file);
  if (magic == "fLaC") return flac_links(file);
  if (unsigned_in(magic, true) >> 21 == 0x7FF) return mpeg_links(file);
  return {};
}

}  // namespace ff
