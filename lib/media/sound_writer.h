// Writes a sound file like another one.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "media/output_file.h"
#include "target/read/sound_reader.h"

namespace ff {

struct SoundLayout {
  int container = 0;  // libsndfile's major format
  int channels = 1;
  std::int64_t frames = 0;  // as many as are known to come
  bool as_float = false;
};

// The container that `out` asks for by its extension: that of `in` if it has the same or none.
int sound_container(const std::filesystem::path& in, const SF_INFO& info,
                    const std::filesystem::path& out);

class SoundWriter {
 public:
  // Takes the rate, the tags and, if the container has it, the encoding of `model`.
  SoundWriter(const std::filesystem::path& path, const SoundReader& model, SoundLayout layout);

  void write(std::span<const float> interleaved);
  void commit();

  std::int64_t clipped() const { return clipped_; }
  double peak() const { return peak_; }

 private:
  void quantize(std::span<const float> samples);

  OutputFile file_;
  SF_INFO info_ = {};
  SoundHandle handle_;
  std::vector<int> integers_;
  std::int64_t clipped_ = 0;
  double peak_ = 0;
};

}  // namespace ff
