#include "target/read/sound_reader.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "base/error.h"

namespace ff {
namespace {

std::uint64_t unsigned_at(std::string_view bytes, bool big_endian) {
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    value = value << 8 | std::uint8_t(bytes[big_endian ? i : bytes.size() - 1 - i]);
  }
  return value;
}

// What programs put into a header when they write to a pipe and cannot know the length.
bool is_placeholder(std::uint64_t size) {
  const auto just_below = [&](std::uint64_t top) { return size <= top && size + 0x2000 > top; };
  return just_below(0x7F000100) || just_below(0x80000000) || just_below(0xFFFFFFFF);
}

// Whether a WAV or AIFF file ends before its chunk of samples does.
bool ends_early(const Descriptor& file) {
  const std::string magic = file.read_at(0, 4);
  const bool big_endian = magic == "FORM" || magic == "RIFX";
  if (!big_endian && magic != "RIFF" && magic != "RF64") return false;
  const std::uint64_t end = file.size();
  for (std::uint64_t at = 12; at + 8 <= end;) {
    const std::string header = file.read_at(at, 8);
    if (header.size() < 8) break;
    std::uint64_t size = unsigned_at(header.substr(4), big_endian);
    at += 8;
    if (header.starts_with("data") || header.starts_with("SSND")) {
      if (magic == "RF64") size = unsigned_at(file.read_at(28, 8), false);
      return size > end - at && !is_placeholder(size);
    }
    at += size + size % 2;
  }
  return unsigned_at(file.read_at(4, 4), big_endian) + 8 > end;
}

// For the other containers, libsndfile notes "data : 900 (should be 500)" in its log.
bool logged_as_short(SNDFILE* handle) {
  std::array<char, 4096> log{};
  sf_command(handle, SFC_GET_LOG_INFO, log.data(), log.size() - 1);
  const std::string_view text = log.data();
  for (const std::string_view label : {"riff :", "data :", "Data Size   :"}) {
    const std::size_t at = text.find(label);
    if (at == std::string_view::npos) continue;
    char* rest = nullptr;
    const std::uint64_t stated = std::strtoull(&log[at + label.size()], &rest, 10);
    constexpr std::string_view kNote = " (should be ";
    if (!std::string_view(rest).starts_with(kNote) || is_placeholder(stated)) continue;
    if (stated > std::strtoull(rest + kNote.size(), nullptr, 10)) return true;
  }
  return text.find("lacks an end-of-stream bit") != std::string_view::npos;
}

}  // namespace

SoundReader::SoundReader(Descriptor file) : file_(std::move(file)), handle_(nullptr, sf_close) {
  if (ends_early(file_)) throw Error("the file is truncated");
  // A copy, because libsndfile closes the descriptor when it fails, even if told not to.
  handle_.reset(sf_open_fd(dup(file_.number()), SFM_READ, &info_, SF_TRUE));
  if (!handle_) throw Error(std::string("cannot read it as sound: ") + sf_strerror(nullptr));
  if (info_.seekable != 0 && logged_as_short(handle())) throw Error("the file is truncated");
}

std::optional<std::int64_t> SoundReader::frames() const {
  // For MPEG the number is an estimate.
  const bool known = info_.seekable != 0 && info_.frames != SF_COUNT_MAX &&
                     (info_.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_MPEG;
  return known ? std::optional(info_.frames) : std::nullopt;
}

std::size_t SoundReader::read(std::span<double> samples) {
  const sf_count_t wanted = sf_count_t(samples.size()) / info_.channels;
  const sf_count_t count = sf_readf_double(handle(), samples.data(), wanted);
  frames_read_ += count;
  if ((count < wanted && frames_read_ < frames().value_or(0)) || sf_error(handle()) != 0) {
    throw Error("the file is truncated or damaged after " + std::to_string(frames_read_) +
                " frames");
  }
  return count;
}

bool is_sound(std::string_view bytes) {
  const auto has = [&](const char* magic) { return bytes.starts_with(magic); };
  const std::array magics = {"RIFF", "RIFX", "RF64", "riff", "FORM",
                             "fLaC", "OggS", "caff", ".snd", "ID3"};
  // Every such header has a zero byte, which a title such as "FORMANT" has not.
  return std::ranges::any_of(magics, has) &&
         bytes.substr(0, 64).find('\0') != std::string_view::npos;
}

FileTaps read_sound_taps(std::string_view bytes) {
  SoundReader reader(Descriptor::holding(bytes));
  const int channels = reader.info().channels;
  check_tap_count(reader.frames().value_or(0), channels);
  FileTaps file{1, std::vector<Grid>(channels), reader.info().samplerate};
  std::vector<double> block(std::size_t(1024) * channels);
  while (const std::size_t count = reader.read(block)) {
    check_tap_count(file.channels.front().values.size() + count, channels);
    for (int channel = 0; channel < channels; ++channel) {
      Grid& taps = file.channels[channel];
      for (std::size_t i = 0; i < count; ++i) taps.values.push_back(block[i * channels + channel]);
      taps.width += int(count);
    }
  }
  if (file.channels.front().values.empty()) throw Error("the file has no samples");
  return file;
}

}  // namespace ff
