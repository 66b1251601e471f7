#include "media/sound/speakers.h"

#include <algorithm>
#include <numeric>

namespace ff {
namespace {

using Speakers = std::vector<Speaker>;

// libsndfile's name for each Speaker.
constexpr int kMapEntries[] = {SF_CHANNEL_MAP_LEFT,
                               SF_CHANNEL_MAP_RIGHT,
                               SF_CHANNEL_MAP_CENTER,
                               SF_CHANNEL_MAP_LFE,
                               SF_CHANNEL_MAP_REAR_LEFT,
                               SF_CHANNEL_MAP_REAR_RIGHT,
                               SF_CHANNEL_MAP_FRONT_LEFT_OF_CENTER,
                               SF_CHANNEL_MAP_FRONT_RIGHT_OF_CENTER,
                               SF_CHANNEL_MAP_REAR_CENTER,
                               SF_CHANNEL_MAP_SIDE_LEFT,
                               SF_CHANNEL_MAP_SIDE_RIGHT,
                               SF_CHANNEL_MAP_TOP_CENTER,
                               SF_CHANNEL_MAP_TOP_FRONT_LEFT,
                               SF_CHANNEL_MAP_TOP_FRONT_CENTER,
                               SF_CHANNEL_MAP_TOP_FRONT_RIGHT,
                               SF_CHANNEL_MAP_TOP_REAR_LEFT,
                               SF_CHANNEL_MAP_TOP_REAR_CENTER,
                               SF_CHANNEL_MAP_TOP_REAR_RIGHT,
                               SF_CHANNEL_MAP_INVALID};

Speaker speaker_of_entry(int entry) {
  if (entry == SF_CHANNEL_MAP_FRONT_LEFT) return kFrontLeft;
  if (entry == SF_CHANNEL_MAP_FRONT_RIGHT) return kFrontRight;
  if (entry == SF_CHANNEL_MAP_FRONT_CENTER || entry == SF_CHANNEL_MAP_MONO) return kCentre;
  return Speaker(std::find(kMapEntries, kMapEntries + kNoSpeaker, entry) - kMapEntries);
}

Speakers speakers_in_mask(std::uint32_t mask, int channels) {
  Speakers speakers;
  for (int bit = 0; bit < kNoSpeaker; ++bit) {
    if ((mask >> bit & 1) != 0) speakers.push_back(Speaker(bit));
  }
  speakers.resize(channels, kNoSpeaker);
  return speakers;
}

// Vorbis I, section 4.3.9, which Opus follows: the usual speakers, from the front to the back.
Speakers ogg_speakers(int channels) {
  constexpr Speaker kOrder[] = {kFrontLeft, kCentre,    kFrontRight, kSideLeft,    kSideRight,
                                kBackLeft,  kBackRight, kBackCentre, kLowFrequency};
  Speakers speakers = usual_layout(channels).speakers;
  std::ranges::sort(speakers, {},
                    [&](Speaker speaker) { return std::ranges::find(kOrder, speaker); });
  return speakers;
}

// Where each of `wanted` is among `speakers`, or nothing. With one pair of surround speakers, some
// files say that they stand at the sides, and others at the back.
std::vector<int> places_among(const Speakers& speakers, const Speakers& wanted) {
  constexpr std::pair<Speaker, Speaker> kAlike[] = {{kBackLeft, kSideLeft},
                                                    {kBackRight, kSideRight},
                                                    {kSideLeft, kBackLeft},
                                                    {kSideRight, kBackRight}};
  std::vector<int> places;
  for (const Speaker speaker : wanted) {
    auto found = std::ranges::find(speakers, speaker);
    for (const auto& [missing, other] : kAlike) {
      if (found == speakers.end() && speaker == missing) found = std::ranges::find(speakers, other);
    }
    const int place = int(found - speakers.begin());
    if (found == speakers.end() || std::ranges::count(places, place) > 0) return {};
    places.push_back(place);
  }
  return places;
}

}  // namespace

std::uint32_t SpeakerLayout::mask() const {
  std::uint32_t mask = 0;
  for (const Speaker speaker : speakers) mask |= speaker == kNoSpeaker ? 0 : 1U << speaker;
  return mask;
}

SpeakerLayout usual_layout(int channels) {
  constexpr std::uint32_t kMasks[] = {0, 0x4, 0x3, 0x7, 0x33, 0x37, 0x3F, 0x70F, 0x63F};
  return {speakers_in_mask(channels < std::ssize(kMasks) ? kMasks[channels] : 0, channels)};
}

SpeakerLayout layout_of(const SoundReader& sound) {
  const int channels = sound.info().channels, container = sound.info().format & SF_FORMAT_TYPEMASK;
  if (container == SF_FORMAT_OGG) return {ogg_speakers(channels), true};
  SpeakerLayout layout{Speakers(channels, kNoSpeaker), true};
  layout.is_ambisonic =
      sf_command(sound.handle(), SFC_WAVEX_GET_AMBISONIC, nullptr, 0) == SF_AMBISONIC_B_FORMAT;
  if (layout.is_ambisonic) return layout;
  std::vector<int> map(channels);
  if (sf_command(sound.handle(), SFC_GET_CHANNEL_MAP_INFO, map.data(),
                 int(sizeof(int)) * channels) == SF_TRUE) {
    std::ranges::transform(map, layout.speakers.begin(), speaker_of_entry);
    layout.is_ambisonic = map[0] == SF_CHANNEL_MAP_AMBISONIC_B_W;
    return layout;
  }
  // The extensible format has a mask, so there it was 0: a microphone array, for example.
  constexpr std::string_view kFormat[] = {"fmt "};
  const std::vector<std::string> format =
      is_wav(container) ? sound.chunks(kFormat) : std::vector<std::string>();
  return !format.empty() && format[0].substr(8, 2) == "\xFE\xFF" ? layout : usual_layout(channels);
}

Arrangement arrange(const SpeakerLayout& layout, int container, int former_container) {
  const int channels = int(layout.speakers.size());
  std::vector<int> sources(channels);
  std::iota(sources.begin(), sources.end(), 0);
  if (channels <= 2 || container == former_container) return {sources, true};
  if (is_wav(container)) {
    std::ranges::stable_sort(sources, {}, [&](int channel) { return layout.speakers[channel]; });
    return {sources, true};
  }
  if (layout.mask() == 0) {
    const bool implies_speakers = (container == SF_FORMAT_OGG || container == SF_FORMAT_FLAC) &&
                                  usual_layout(channels).mask() != 0;
    return {sources, !layout.is_ambisonic && !implies_speakers};
  }
  const std::vector<int> places =
      places_among(layout.speakers, container == SF_FORMAT_OGG ? ogg_speakers(channels)
                                                               : usual_layout(channels).speakers);
  return {places.empty() ? sources : places, !places.empty()};
}

bool set_channel_map(SNDFILE* file, const SpeakerLayout& layout, const std::vector<int>& sources) {
  std::vector<int> map(sources.size());
  for (std::size_t i = 0; i < map.size(); ++i) {
    map[i] = layout.is_ambisonic ? SF_CHANNEL_MAP_AMBISONIC_B_W + int(i)
                                 : kMapEntries[layout.speakers[sources[i]]];
  }
  if (map == std::vector<int>{SF_CHANNEL_MAP_CENTER}) map[0] = SF_CHANNEL_MAP_MONO;
  return sf_command(file, SFC_SET_CHANNEL_MAP_INFO, map.data(), int(sizeof(int) * map.size())) ==
         SF_TRUE;
}

bool is_wav(int format) {
  const int container = format & SF_FORMAT_TYPEMASK;
  return container == SF_FORMAT_WAV || container == SF_FORMAT_WAVEX || container == SF_FORMAT_RF64;
}

}  // namespace ff
