// Writes a sound file like another one.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "media/job.h"
#include "media/output_file.h"
#include "media/sound/speakers.h"

namespace ff {

struct SoundLayout {
  int container = 0;  // libsndfile's major format
  SpeakerLayout speakers;
  std::optional<std::int64_t> frames;  // if it is known how many will come
  int encoding = 0;                    // if not the input's
};

// libsndfile decodes G.721 and G.723 with no limiter. Where the codec overshoots full scale, as it
// may from this level up, the sample comes back with the other sign.
inline constexpr double kLoudestG72x = 0.7;
bool is_g72x(int format);

// The container that `out` asks for by its extension: that of `in` if it has the same or none.
// Standard output gets WAV.
int sound_container(const std::filesystem::path& in, const SF_INFO& info,
                    const std::filesystem::path& out);

class SoundWriter {
 public:
  // Takes the rate, the tags and, if the container has it, the encoding of `model`, which must
  // outlive it. A `path` of "-" sends the sound to standard output as it comes.
  SoundWriter(const std::filesystem::path& path, const SoundReader& model, SoundLayout layout);

  void write(std::span<const float> interleaved);
  // Adds a warning for each thing that the file could not keep.
  void commit(Remarks& remarks);

 private:
  void describe_sound();
  void close();
  void start_stream();
  void quantize(std::span<const float> samples);
  void copy_chunks(Remarks& remarks);
  std::string clipping_warning() const;

  const SoundReader& model_;
  SoundLayout layout_;
  bool is_stream_;
  OutputFile file_;
  SF_INFO info_ = {};
  SoundHandle handle_;
  Arrangement arrangement_;
  std::vector<float> arranged_;
  std::vector<int> integers_;
  std::int64_t clipped_ = 0;
  double peak_ = 0;
};

}  // namespace ff
