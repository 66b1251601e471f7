#include "media/sound/sound_writer.h"

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "base/error.h"
#include "base/json.h"
#include "media/sound/header_edits.h"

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
    case SF_FORMAT_ALAC_20:
      return 20;
    case SF_FORMAT_PCM_24:
    case SF_FORMAT_DWVW_24:
    case SF_FORMAT_ALAC_24:
      return 24;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_ALAC_32:
      return 32;
    default:
      return 16;
  }
}

// The library's other encoders take the magnitude of a sample, which overflows at the lowest one.
bool is_linear(int format) {
  const int encoding = format & SF_FORMAT_SUBMASK;
  return encoding <= SF_FORMAT_PCM_U8 ||
         (encoding >= SF_FORMAT_ALAC_16 && encoding <= SF_FORMAT_ALAC_32);
}

bool has_32_bit_sizes(int format) {
  const int container = format & SF_FORMAT_TYPEMASK;
  return container == SF_FORMAT_AIFF || (is_wav(container) && container != SF_FORMAT_RF64);
}

SF_INFO output_info(const SF_INFO& model, const SoundLayout& layout, bool is_stream) {
  const int own = model.format & SF_FORMAT_SUBMASK;
  std::vector<int> encodings = {SF_FORMAT_PCM_24, SF_FORMAT_VORBIS, SF_FORMAT_MPEG_LAYER_III};
  if (integer_bits(own) == 8)
    encodings.insert(encodings.begin(), {SF_FORMAT_PCM_S8, SF_FORMAT_PCM_U8});
  // The library reads MPEG inside WAV, and says that it writes it, but does not.
  if (own < SF_FORMAT_MPEG_LAYER_I && (!is_stream || plain_sample_bytes(own) > 0))
    encodings.insert(encodings.begin(), own);
  if (layout.encoding != 0) encodings = {layout.encoding};
  SF_INFO info = {};
  info.samplerate = model.samplerate;
  info.channels = int(layout.speakers.speakers.size());
  // Only the extensible kind of WAV names speakers.
  const bool needs_mask =
      layout.container == SF_FORMAT_WAV && layout.speakers.is_stated && info.channels > 2;
  const int container = needs_mask ? SF_FORMAT_WAVEX : layout.container;
  for (const int encoding : encodings) {
    const int bits = integer_bits(encoding);
    const int bytes = encoding == SF_FORMAT_DOUBLE ? 8 : bits == 0 ? 4 : bits / 8;
    const bool too_long =
        double(layout.frames.value_or(0)) * info.channels * bytes > kMostRiffBytes;
    info.format =
        (too_long && is_wav(container) && !is_stream ? SF_FORMAT_RF64 : container) | encoding;
    if (sf_format_check(&info) != 0) return info;
  }
  throw Error("the output's format cannot hold " +
              (layout.encoding == SF_FORMAT_FLOAT ? "floats"
                                                  : std::to_string(info.channels) + " channels") +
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

// For samples without a header, which the library writes straight through.
SF_VIRTUAL_IO stream_functions = {
    [](void* user) { return file_of(user).sent(); },
    [](sf_count_t, int, void* user) { return file_of(user).sent(); },
    nullptr,
    [](const void* bytes, sf_count_t count, void* user) {
      return file_of(user).send(bytes, count);
    },
    [](void* user) { return file_of(user).sent(); },
};

}  // namespace

bool is_g72x(int format) {
  const int encoding = format & SF_FORMAT_SUBMASK;
  return encoding >= SF_FORMAT_G721_32 && encoding <= SF_FORMAT_G723_40;
}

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
  const int wav = own == SF_FORMAT_WAVEX ? own : SF_FORMAT_WAV;
  if (out == "-") return wav;
  for (const auto& [known, container] : kContainers) {
    if (extension == known) return container == SF_FORMAT_WAV ? wav : container;
  }
  if (extension.empty() || extension == extension_of(in)) return own;
  throw UsageError(in_quotes(extension) + " is no sound format: write .wav, .flac or .aiff");
}

SoundWriter::SoundWriter(const std::filesystem::path& path, const SoundReader& model,
                         SoundLayout layout)
    : model_(model),
      layout_(std::move(layout)),
      is_stream_(path == "-"),
      file_(path),
      info_(output_info(model.info(), layout_, is_stream_)),
      handle_(sf_open_virtual(&output_functions, SFM_WRITE, &info_, &file_), sf_close),
      arrangement_(arrange(
          layout_.speakers, layout_.container,
          model.info().channels == info_.channels ? model.info().format & SF_FORMAT_TYPEMASK : 0)) {
  file_.check();
  if (!handle_) throw Error("cannot write " + file_.name() + ": " + sf_strerror(nullptr));
  // That chunk holds the time of day, and the same input is to give the same bytes. The header
  // may get shorter, and its old end would count as samples.
  sf_command(handle_.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
  if (plain_sample_bytes(info_.format) >= 4) file_.truncate();
  describe_sound();
  if (is_stream_) start_stream();
}

void SoundWriter::describe_sound() {
  for (int tag = SF_STR_FIRST; tag <= SF_STR_LAST; ++tag) {
    const char* text = sf_get_string(model_.handle(), tag);
    if (text != nullptr && tag != SF_STR_SOFTWARE) sf_set_string(handle_.get(), tag, text);
  }
  const SpeakerLayout& speakers = layout_.speakers;
  if (!is_wav(info_.format)) {
    if (speakers.is_stated && set_channel_map(handle_.get(), speakers, arrangement_.sources))
      arrangement_.is_understood = true;
  } else if (speakers.is_ambisonic) {
    sf_command(handle_.get(), SFC_WAVEX_SET_AMBISONIC, nullptr, SF_AMBISONIC_B_FORMAT);
  }
}

void SoundWriter::close() {
  const int fault = sf_close(handle_.release());
  file_.check();
  if (fault != 0) throw Error(std::string("cannot write sound: ") + sf_error_number(fault));
  const bool has_speakers = layout_.speakers.is_stated || info_.channels <= 2;
  if (is_wav(info_.format)) set_channel_mask(file_, has_speakers ? layout_.speakers.mask() : 0);
}

// The library writes no WAV to a pipe, so the header is that of an empty file.
void SoundWriter::start_stream() {
  sf_command(handle_.get(), SFC_UPDATE_HEADER_NOW, nullptr, 0);
  close();
  const std::string header =
      stream_header(file_, layout_.frames, plain_sample_bytes(info_.format) * info_.channels);
  info_.format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | (info_.format & SF_FORMAT_SUBMASK);
  handle_.reset(sf_open_virtual(&stream_functions, SFM_WRITE, &info_, &file_));
  if (!handle_) throw Error(std::string("cannot write sound: ") + sf_strerror(nullptr));
  file_.send(header.data(), std::ssize(header));
}

// The library's own conversion rounds down when it clips, and does not count.
void SoundWriter::quantize(std::span<const float> samples) {
  const double full_scale = std::ldexp(1, integer_bits(info_.format) - 1);
  const double step = 0x1p31 / full_scale;
  const double least = is_linear(info_.format) ? -full_scale : 1 - full_scale;
  integers_.resize(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double rounded = std::nearbyint(samples[i] * full_scale);
    const double kept = std::isnan(rounded) ? 0 : std::clamp(rounded, least, full_scale - 1);
    if (kept != rounded) {
      ++clipped_;
      peak_ = std::max<double>(peak_, std::abs(samples[i]));
    }
    integers_[i] = int(kept * step);
  }
}

void SoundWriter::write(std::span<const float> interleaved) {
  if (const std::vector<int>& sources = arrangement_.sources; !std::ranges::is_sorted(sources)) {
    arranged_.resize(interleaved.size());
    for (std::size_t frame = 0; frame < arranged_.size(); frame += sources.size()) {
      for (std::size_t i = 0; i < sources.size(); ++i)
        arranged_[frame + i] = interleaved[frame + sources[i]];
    }
    interleaved = arranged_;
  }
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
  if (has_32_bit_sizes(info_.format) && file_.size() > kMostRiffBytes) {
    throw Error("the output passes its format's 4 GB: write a .w64 file");
  }
}

// Filtering moves no sound in time, so timecodes, markers and loops still hold.
void SoundWriter::copy_chunks(Remarks& remarks) {
  constexpr std::string_view kKept[] = {"bext", "cue ", "smpl", "inst", "acid",
                                        "cart", "iXML", "plst", "LIST", "id3 ",
                                        "ID3 ", "MARK", "INST", "COMT", "basc"};
  const int own = model_.info().format;
  const bool is_aiff = (own & SF_FORMAT_TYPEMASK) == SF_FORMAT_AIFF;
  if (!is_aiff && !is_wav(own)) return;
  std::vector<std::string> chunks = model_.chunks(kKept);
  // The library has copied the list of tags. That of the markers' names is another.
  std::erase_if(chunks, [](const std::string& chunk) {
    return chunk.starts_with("LIST") && chunk.substr(8, 4) != "adtl";
  });
  const bool is_alike = is_aiff
                            ? layout_.container == SF_FORMAT_AIFF
                            : is_wav(info_.format) && (own & SF_FORMAT_ENDMASK) != SF_ENDIAN_BIG;
  if (is_alike && !is_stream_) return append_chunks(file_, chunks);
  std::string lost;
  for (const std::string& chunk : chunks) {
    if (!chunk.starts_with("COMT")) lost += " " + in_quotes(chunk.substr(0, 4));
  }
  if (lost.empty()) return;
  remarks.push_back("warning: the output lacks the input's chunks" + lost + "; " +
                    (is_aiff ? "an .aiff" : "a .wav") + " file keeps them");
}

std::string SoundWriter::clipping_warning() const {
  SF_INFO floats = info_;
  floats.format = (info_.format & SF_FORMAT_TYPEMASK) | SF_FORMAT_FLOAT;
  return "warning: " + std::to_string(clipped_) + " samples clipped, by up to " +
         with_one_decimal(20 * std::log10(std::max(peak_, 1.0))) + " dB; " +
         (sf_format_check(&floats) != 0 ? "--float keeps them, and " : "") +
         "--normalize lowers the level";
}

void SoundWriter::commit(Remarks& remarks) {
  close();
  if (clipped_ > 0) remarks.push_back(clipping_warning());
  if (!arrangement_.is_understood) {
    remarks.emplace_back(
        "warning: the output's format cannot say which speaker each channel is for; a .wav file "
        "can");
  }
  copy_chunks(remarks);
  if (!is_stream_) return file_.commit();
  if (layout_.frames && file_.sent() % 2 != 0) file_.send("", 1);
  file_.check();
}

}  // namespace ff
