#include "media/sound_writer.h"

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "base/error.h"
#include "base/json.h"

namespace ff {
namespace {

constexpr std::int64_t kMostRiffBytes = 0xFFFF0000;  // WAV and AIFF count bytes in 32 bits

// 0 where the library takes floats.
int integer_bits(int format) {
  switch (format & SF_FORMAT_SUBMASK) {
    case SF_FORMAT_FLOAT:
    case SF_FORMAT_DOUBLE:
    case SF_FORMAT_VORBIS:
    case SF_FORMAT_OPUS:
    case SF_FORMAT_MPEG_LAYER_III:
      return 0;
    case SF_FORMAT_PCM_S8:
    case SF_FORMAT_PCM_U8:
      return 8;
    case SF_FORMAT_PCM_24:
    case SF_FORMAT_ALAC_24:
      return 24;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_ALAC_32:
      return 32;
    default:
      return 16;
  }
}

bool is_wav(int format) {
  const int container = format & SF_FORMAT_TYPEMASK;
  return container == SF_FORMAT_WAV || container == SF_FORMAT_WAVEX;
}

SF_INFO output_info(const SF_INFO& model, const SoundLayout& layout) {
  const int own = model.format & SF_FORMAT_SUBMASK;
  std::vector<int> encodings = {SF_FORMAT_PCM_24, SF_FORMAT_VORBIS, SF_FORMAT_MPEG_LAYER_III};
  if (integer_bits(own) == 8)
    encodings.insert(encodings.begin(), {SF_FORMAT_PCM_S8, SF_FORMAT_PCM_U8});
  // The library reads MPEG inside WAV, and says that it writes it, but does not.
  if (own < SF_FORMAT_MPEG_LAYER_I) encodings.insert(encodings.begin(), own);
  if (layout.as_float) encodings = {SF_FORMAT_FLOAT};
  SF_INFO info = {};
  info.samplerate = model.samplerate;
  info.channels = layout.channels;
  for (const int encoding : encodings) {
    const int bits = integer_bits(encoding);
    const int bytes = encoding == SF_FORMAT_DOUBLE ? 8 : bits == 0 ? 4 : bits / 8;
    const bool too_long = double(layout.frames) * layout.channels * bytes > kMostRiffBytes;
    info.format =
        (too_long && is_wav(layout.container) ? SF_FORMAT_RF64 : layout.container) | encoding;
    if (sf_format_check(&info) != 0) return info;
  }
  throw Error("the output's format cannot hold " +
              (layout.as_float ? "floats" : std::to_string(layout.channels) + " channels") +
              ": write a .wav file");
}

OutputFile& file_of(void* user) { return *static_cast<OutputFile*>(user); }

SF_VIRTUAL_IO output_functions = {
    [](void* user) { return file_of(user).size(); },
    [](sf_count_t offset, int whence, void* user) { return file_of(user).seek(offset, whence); },
    [](void* bytes, sf_count_t count, void* user) { return file_of(user).read(bytes, count); },
    [](const void* bytes, sf_count_t count, void* user) {
      return std::max<sf_count_t>(0, file_of(user).write(bytes, count));
    },
    [](void* user) { return file_of(user).seek(0, SEEK_CUR); },
};

void copy_tags(const SoundReader& from, SNDFILE* to, int channels) {
  for (int tag = SF_STR_FIRST; tag <= SF_STR_LAST; ++tag) {
    const char* text = sf_get_string(from.handle(), tag);
    if (text != nullptr && tag != SF_STR_SOFTWARE) sf_set_string(to, tag, text);
  }
  std::vector<int> speakers(channels);
  const int size = int(sizeof(int)) * channels;
  if (channels == from.info().channels &&
      sf_command(from.handle(), SFC_GET_CHANNEL_MAP_INFO, speakers.data(), size) == SF_TRUE) {
    sf_command(to, SFC_SET_CHANNEL_MAP_INFO, speakers.data(), size);
  }
}

}  // namespace

int sound_container(const std::filesystem::path& in, const SF_INFO& info,
                    const std::filesystem::path& out) {
  constexpr std::pair<std::string_view, int> kContainers[] = {
      {".wav", SF_FORMAT_WAV},  {".irs", SF_FORMAT_WAV},   {".flac", SF_FORMAT_FLAC},
      {".aif", SF_FORMAT_AIFF}, {".aiff", SF_FORMAT_AIFF}, {".caf", SF_FORMAT_CAF},
      {".w64", SF_FORMAT_W64},  {".au", SF_FORMAT_AU},     {".ogg", SF_FORMAT_OGG},
      {".mp3", SF_FORMAT_MPEG},
  };
  const int own = info.format & SF_FORMAT_TYPEMASK;
  const std::string extension = extension_of(out);
  for (const auto& [known, container] : kContainers) {
    if (extension == known) return is_wav(container) && is_wav(own) ? own : container;
  }
  if (extension.empty() || extension == extension_of(in)) return own;
  throw UsageError(in_quotes(extension) + " is no sound format: write .wav, .flac or .aiff");
}

SoundWriter::SoundWriter(const std::filesystem::path& path, const SoundReader& model,
                         SoundLayout layout)
    : file_(path),
      info_(output_info(model.info(), layout)),
      handle_(sf_open_virtual(&output_functions, SFM_WRITE, &info_, &file_), sf_close) {
  file_.check();
  if (!handle_)
    throw Error("cannot write " + in_quotes(path.string()) + ": " + sf_strerror(nullptr));
  // That chunk holds the time of day, and the same input is to give the same bytes.
  sf_command(handle_.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
  copy_tags(model, handle_.get(), layout.channels);
}

// The library's own conversion rounds down when it clips, and does not count.
void SoundWriter::quantize(std::span<const float> samples) {
  const double full_scale = std::ldexp(1, integer_bits(info_.format) - 1);
  const double step = 0x1p31 / full_scale;
  integers_.resize(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double rounded = std::nearbyint(samples[i] * full_scale);
    const double kept = std::isnan(rounded) ? 0 : std::clamp(rounded, -full_scale, full_scale - 1);
    if (kept != rounded) {
      ++clipped_;
      peak_ = std::max<double>(peak_, std::abs(samples[i]));
    }
    integers_[i] = int(kept * step);
  }
}

void SoundWriter::write(std::span<const float> interleaved) {
  const auto count = sf_count_t(interleaved.size());
  sf_count_t written = 0;
  if (integer_bits(info_.format) == 0) {
    written = sf_write_float(handle_.get(), interleaved.data(), count);
  } else {
    quantize(interleaved);
    written = sf_write_int(handle_.get(), integers_.data(), count);
  }
  file_.check();
  if (written != count)
    throw Error(std::string("cannot write sound: ") + sf_strerror(handle_.get()));
  const bool is_aiff = (info_.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_AIFF;
  if ((is_aiff || is_wav(info_.format)) && file_.size() > kMostRiffBytes) {
    throw Error("the output passes its format's 4 GB: write a .w64 or .flac file");
  }
}

void SoundWriter::commit() {
  const int fault = sf_close(handle_.release());
  file_.check();
  if (fault != 0) throw Error(std::string("cannot write sound: ") + sf_error_number(fault));
  file_.commit();
}

}  // namespace ff
