// The loudspeaker of each channel. Containers differ in the order that they put them in.
#pragma once

#include <cstdint>
#include <vector>

#include "target/read/sound_reader.h"

namespace ff {

// Each is its bit in the channel mask of a WAV file. The seven above the listener follow.
enum Speaker : int {
  kFrontLeft,
  kFrontRight,
  kCentre,
  kLowFrequency,
  kBackLeft,
  kBackRight,
  kLeftOfCentre,
  kRightOfCentre,
  kBackCentre,
  kSideLeft,
  kSideRight,
  kNoSpeaker = 18,
};

struct SpeakerLayout {
  std::vector<Speaker> speakers;
  bool is_stated = false;  // by the file, and not only by the custom for that many channels
  bool is_ambisonic = false;

  std::uint32_t mask() const;
};

// The custom of WAV and the rule of FLAC. Past 8 channels there are no speakers.
SpeakerLayout usual_layout(int channels);
SpeakerLayout layout_of(const SoundReader& sound);

struct Arrangement {
  std::vector<int> sources;  // the channel of the sound that each channel of the file gets
  bool is_understood;        // whether a player will know the speakers, with no channel map
};
Arrangement arrange(const SpeakerLayout& layout, int container, int former_container);

// For the containers that can hold one. Returns whether this one does now.
bool set_channel_map(SNDFILE* file, const SpeakerLayout& layout, const std::vector<int>& sources);

bool is_wav(int format);

}  // namespace ff
