// Sound files, through libsndfile, which on its own would pass a truncated one.
#pragma once

#include <sndfile.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "base/descriptor.h"
#include "target/read/file_taps.h"

namespace ff {

using SoundHandle = std::unique_ptr<SNDFILE, int (*)(SNDFILE*)>;

class SoundReader {
 public:
  explicit SoundReader(Descriptor file);

  const SF_INFO& info() const { return info_; }
  SNDFILE* handle() const { return handle_.get(); }
  // None if the header does not say.
  std::optional<std::int64_t> frames() const;

  // Reads interleaved frames, with full scale at 1, and returns their number: 0 at the end.
  std::size_t read(std::span<double> samples);

 private:
  Descriptor file_;
  SF_INFO info_ = {};
  SoundHandle handle_;
  std::int64_t frames_read_ = 0;
};

bool is_sound(std::string_view bytes);
FileTaps read_sound_taps(std::string_view bytes);

}  // namespace ff
