// Sound files, through libsndfile, which on its own would pass a truncated one and stop early in
// an unfinished or a joined one.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "target/read/file_taps.h"
#include "target/sound/chunks.h"
#include "target/sound/window.h"

namespace ff {

class SoundReader {
 public:
  // If `file` is a pipe, `taken` is what has been read of it, 12 bytes at most. Plain WAV is read
  // from a pipe as it comes, and anything else goes into a temporary file first.
  explicit SoundReader(Descriptor file, std::string taken = {});
  SoundReader(const SoundReader&) = delete;
  SoundReader& operator=(const SoundReader&) = delete;

  const SF_INFO& info() const { return info_; }
  // For the tags.
  SNDFILE* handle() const { return first_.handle.get(); }
  // None unless the number is certain.
  std::optional<std::int64_t> frames() const { return frames_; }

  // Reads interleaved frames, with full scale at 1, and returns their number: 0 at the end.
  std::size_t read(std::span<double> samples);

  // These two hold once all is read. The chunks are whole, each with its header of 8 bytes.
  std::vector<std::string> chunks(std::span<const std::string_view> ids) const;
  bool pipe_ended_early() const { return pipe_ended_early_; }

 private:
  struct Part {
    std::unique_ptr<SoundWindow> window = {};
    SoundHandle handle = {nullptr, sf_close};
    std::optional<std::int64_t> frames_left = {};
  };

  const Descriptor& header() const { return header_ ? *header_ : *file_; }
  Part open_part(std::optional<Link> link, SF_INFO& info) const;
  void open_bare_samples(Link link, bool is_pipe);
  bool open_pipe(std::string& taken);
  void open_file();
  void open_next_link();
  void finish_pipe();

  std::unique_ptr<Descriptor> file_;
  std::unique_ptr<Descriptor> header_, trailer_;  // what came through a pipe round the samples
  SF_INFO info_ = {};
  Part first_, later_;  // the samples come from the later one, if it is open
  std::vector<Link> links_;
  std::size_t next_link_ = 1;
  std::vector<Chunk> chunks_, trailing_chunks_;
  std::optional<std::int64_t> frames_;
  std::int64_t frames_read_ = 0;
  bool pipe_ended_early_ = false;
};

// The bytes of a sample, for the encodings of a libsndfile format that have no state; else 0.
int plain_sample_bytes(int format);

bool is_sound(std::string_view bytes);
FileTaps read_sound_taps(std::string_view bytes);

}  // namespace ff
