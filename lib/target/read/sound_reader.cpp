#include "target/read/sound_reader.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "base/error.h"

namespace ff {
namespace {

bool has_samples(const std::vector<Chunk>& chunks) {
  return !chunks.empty() && chunks.back().holds_samples();
}

// Whether a WAV or AIFF file ends before its chunk of samples does.
bool ends_early(const Descriptor& file, const std::vector<Chunk>& chunks) {
  const std::string magic = file.read_at(0, 4);
  const bool big_endian = magic == "FORM" || magic == "RIFX";
  if (!big_endian && magic != "RIFF" && magic != "RF64") return false;
  if (!has_samples(chunks)) return unsigned_in(file.read_at(4, 4), big_endian) + 8 > file.size();
  return chunks.back().end() > file.size() && !is_placeholder(chunks.back().size);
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

// Extends `taken` to the first sample of a WAV file, and tells whether it got there.
bool take_wav_header(const Descriptor& pipe, std::string& taken) {
  constexpr std::size_t kMostHeader = 1 << 24;
  taken += pipe.read(12 - taken.size());
  if (!taken.starts_with("RIFF") || !taken.ends_with("WAVE")) return false;
  for (;;) {
    const std::string header = pipe.read(8);
    taken += header;
    if (header.size() < 8) return false;
    if (header.starts_with("data")) return true;
    const std::uint64_t size = unsigned_in(header.substr(4), false);
    if (taken.size() + size > kMostHeader) return false;
    taken += pipe.read(size + size % 2);
  }
}

bool is_mpeg(int format) {
  const int encoding = format & SF_FORMAT_SUBMASK;
  return encoding >= SF_FORMAT_MPEG_LAYER_I && encoding <= SF_FORMAT_MPEG_LAYER_III;
}

void check_opened(const SoundHandle& handle) {
  if (!handle) throw Error(std::string("cannot read it as sound: ") + sf_strerror(nullptr));
}

}  // namespace

SoundReader::SoundReader(Descriptor file, std::string taken)
    : file_(std::make_unique<Descriptor>(std::move(file))) {
  if (!taken.empty() || !file_->is_whole_file()) {
    if (open_pipe(taken)) return;
    file_ = std::make_unique<Descriptor>(file_->spooled(taken));
  }
  open_file();
}

SoundReader::Part SoundReader::open_part(std::optional<Link> link, SF_INFO& info) const {
  Part part;
  if (link) {
    part.window = std::make_unique<SoundWindow>(*file_, *link);
    part.handle = part.window->open(info);
  } else {
    // A copy, because libsndfile closes the descriptor when it fails, even if told not to.
    part.handle.reset(sf_open_fd(dup(file_->number()), SFM_READ, &info, SF_TRUE));
  }
  check_opened(part.handle);
  if (info.seekable == 0) return part;
  if (logged_as_short(part.handle.get())) throw Error("the file is truncated");
  // For MPEG the number is an estimate.
  if (info.frames != SF_COUNT_MAX && !is_mpeg(info.format)) part.frames_left = info.frames;
  return part;
}

void SoundReader::open_bare_samples(Link link, bool is_pipe) {
  SF_INFO bare = info_;
  bare.format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | (info_.format & SF_FORMAT_SUBMASK);
  later_.window = std::make_unique<SoundWindow>(*file_, link, is_pipe);
  later_.handle = later_.window->open(bare);
  check_opened(later_.handle);
  frames_ = is_pipe ? std::nullopt : std::optional(bare.frames);
}

bool SoundReader::open_pipe(std::string& taken) {
  if (!take_wav_header(*file_, taken)) return false;
  auto header = std::make_unique<Descriptor>(Descriptor::holding(taken));
  chunks_ = leading_chunks(*header);
  // Only what follows can tell an empty sound from one whose length was never filled in.
  if (!has_samples(chunks_) || chunks_.back().size == 0) return false;
  first_.handle.reset(sf_open_fd(dup(header->number()), SFM_READ, &info_, SF_TRUE));
  if (!first_.handle || plain_sample_bytes(info_.format) == 0) return false;
  header_ = std::move(header);
  constexpr std::uint64_t kEndless = std::uint64_t{1} << 60;
  const std::uint64_t size = chunks_.back().size;
  open_bare_samples({0, is_placeholder(size) ? kEndless : size}, true);
  return true;
}

void SoundReader::open_file() {
  chunks_ = leading_chunks(*file_);
  if (ends_early(*file_, chunks_)) throw Error("the file is truncated");
  const std::string magic = file_->read_at(0, 4);
  const Chunk samples = has_samples(chunks_) ? chunks_.back() : Chunk{"", file_->size()};
  const Trailer trailer = trailer_at(*file_, std::min(samples.end(), file_->size()), magic);
  const bool was_never_finished =
      (samples.size == 0 || is_placeholder(samples.size)) && trailer.stray_bytes > 0;
  if (!was_never_finished && !trailer.is_blank)
    check_little_left(trailer.stray_bytes, samples.size);
  trailing_chunks_ = trailer.chunks;
  links_ = sound_links(*file_);
  info_ = {};
  first_ = open_part(links_.empty() ? std::nullopt : std::optional(links_.front()), info_);
  if (links_.size() < 2) frames_ = first_.frames_left;
  if (!was_never_finished) return;
  if ((magic == "RIFF" || magic == "RF64") && plain_sample_bytes(info_.format) > 0) {
    open_bare_samples({samples.offset, file_->size() - samples.offset}, false);
  } else if (first_.frames_left.value_or(0) == 0 || samples.size > 0) {
    check_little_left(trailer.stray_bytes, samples.size);
  }
}

void SoundReader::open_next_link() {
  SF_INFO info = {};
  later_.handle.reset();
  later_ = open_part(links_[next_link_++], info);
  if (info.samplerate != info_.samplerate || info.channels != info_.channels) {
    throw Error("the sample rate or the number of channels changes after " +
                std::to_string(frames_read_) + " frames");
  }
}

void SoundReader::finish_pipe() {
  const std::uint64_t size = chunks_.back().size, left = later_.window->bytes_left();
  const auto frame_bytes = std::uint64_t(plain_sample_bytes(info_.format)) * info_.channels;
  pipe_ended_early_ = !is_placeholder(size) && left >= frame_bytes;
  // One byte in front keeps the chunks on the boundaries that they had.
  const std::string front((size - left) % 2, '\0');
  trailer_ = std::make_unique<Descriptor>(file_->spooled(front));
  const Trailer trailer =
      trailer_at(*trailer_, front.size() + std::min(left, trailer_->size()), "RIFF");
  if (!trailer.is_blank) check_little_left(trailer.stray_bytes, size);
  trailing_chunks_ = trailer.chunks;
}

std::size_t SoundReader::read(std::span<double> samples) {
  const sf_count_t wanted = sf_count_t(samples.size()) / info_.channels;
  for (;; open_next_link()) {
    Part& part = later_.handle ? later_ : first_;
    const sf_count_t count = sf_readf_double(part.handle.get(), samples.data(), wanted);
    frames_read_ += count;
    if (part.frames_left) *part.frames_left -= count;
    if ((count < wanted && part.frames_left > 0) || sf_error(part.handle.get()) != 0 ||
        (part.window && part.window->has_failed())) {
      throw Error("the file is truncated or damaged after " + std::to_string(frames_read_) +
                  " frames");
    }
    if (count > 0) return count;
    if (next_link_ >= links_.size()) break;
  }
  if (header_ && !trailer_) finish_pipe();
  if (is_mpeg(info_.format) && has_samples(chunks_)) {
    // MPEG inside WAV is also read only up to a guessed length.
    const std::uint64_t at = lseek(file_->number(), 0, SEEK_CUR);
    check_little_left(std::max(std::min(chunks_.back().end(), file_->size()), at) - at, at);
  }
  return 0;
}

std::vector<std::string> SoundReader::chunks(std::span<const std::string_view> ids) const {
  std::vector<std::string> found;
  const auto take = [&](const Descriptor& file, const std::vector<Chunk>& chunks) {
    for (const Chunk& chunk : chunks) {
      if (std::ranges::find(ids, chunk.id) != ids.end())
        found.push_back(file.read_at(chunk.offset - 8, chunk.size + 8));
    }
  };
  take(header(), chunks_);
  take(trailer_ ? *trailer_ : *file_, trailing_chunks_);
  return found;
}

int plain_sample_bytes(int format) {
  switch (format & SF_FORMAT_SUBMASK) {
    case SF_FORMAT_PCM_S8:
    case SF_FORMAT_PCM_U8:
    case SF_FORMAT_ULAW:
    case SF_FORMAT_ALAW:
      return 1;
    case SF_FORMAT_PCM_16:
      return 2;
    case SF_FORMAT_PCM_24:
      return 3;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_FLOAT:
      return 4;
    case SF_FORMAT_DOUBLE:
      return 8;
    default:
      return 0;
  }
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
