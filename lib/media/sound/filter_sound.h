// Filters a sound file block by block.
#pragma once

#include "media/input_file.h"
#include "media/sound/mixer.h"

namespace ff {

using MixerMaker = std::function<Mixer(const SoundSource& sound, Remarks& remarks)>;

// The result starts when the input does, and is longer by the mixer's tail.
Remarks filter_sound(const MixerMaker& make_mixer, InputFile input, const ApplyJob& job);

}  // namespace ff
