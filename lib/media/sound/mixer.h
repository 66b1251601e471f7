// Runs filters side by side over a sound, and sums what they give for each output channel.
#pragma once

#include <functional>
#include <map>
#include <span>
#include <vector>

#include "media/job.h"
#include "media/sound/routing.h"

namespace ff {

// What a filter must know of the sound.
struct SoundSource {
  int rate;
  SpeakerLayout layout;

  int channels() const { return int(layout.speakers.size()); }
};

class Mixer {
 public:
  static constexpr std::size_t kBlock = 16384;  // frames

  // A filter from some channels of the sound to some of the result.
  struct Part {
    std::vector<int> inputs, outputs;
    int latency = 0;
    std::function<void(const float* const* in, float* const* out, std::size_t count)> process;
  };

  // Every part is delayed to the latency of the slowest. `tail` is the longest response less one.
  Mixer(std::vector<Part> parts, int inputs, int outputs, std::size_t tail);

  int latency() const { return latency_; }
  int channels() const { return outputs_; }
  std::size_t tail() const { return tail_; }

  // Interleaved frames, at most a block of them. The result holds until the next call.
  std::span<float> process(std::span<const double> in);

 private:
  std::vector<Part> parts_;
  int inputs_, outputs_, latency_ = 0;
  std::size_t tail_, given_ = 0;
  std::vector<std::vector<float>> lines_;
  std::vector<float> sums_;
};

// Compiles the designs.
Mixer design_mixer(const std::vector<Record>& designs, const SoundSource& sound,
                   const ApplyJob& job);

struct ResponseMatrix {
  int inputs = 1, outputs = 1;
  std::size_t length = 1;
  std::map<std::pair<int, int>, std::vector<float>>
      taps;  // by output and input, where there are any
};

// Plans a bank for each group of channels that the responses join.
Mixer planned_mixer(const ResponseMatrix& matrix, double min_snr_db);

}  // namespace ff
