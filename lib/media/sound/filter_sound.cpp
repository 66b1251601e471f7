#include "media/sound/filter_sound.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "base/error.h"
#include "media/sound/sound_writer.h"

namespace ff {
namespace {

using BlockSink = std::function<void(std::span<float> interleaved)>;

void run_mixer(SoundReader& reader, const std::string& name, Mixer& mixer, const BlockSink& sink) {
  const int channels = reader.info().channels;
  std::vector<double> block(Mixer::kBlock * channels);
  std::size_t early = std::size_t(mixer.latency()) * mixer.channels();
  const auto pass = [&](std::size_t count) {
    const std::span<float> out = mixer.process({block.data(), count * channels});
    const std::size_t dropped = std::min(early, out.size());
    early -= dropped;
    sink(out.subspan(dropped));
  };
  while (const std::size_t count = in_context(name, [&] { return reader.read(block); }))
    pass(count);
  std::ranges::fill(block, 0);
  for (std::size_t left = mixer.tail() + mixer.latency(); left > 0;
       left -= std::min(left, Mixer::kBlock)) {
    pass(std::min(left, Mixer::kBlock));
  }
}

BlockSink amplified(SoundWriter& writer, double gain) {
  return [&writer, gain](std::span<float> samples) {
    if (gain != 1) {
      for (float& sample : samples) sample = float(sample * gain);
    }
    writer.write(samples);
  };
}

// A sound that waits in a temporary file, since its peak must be known before it is written.
class HeldSound {
 public:
  float peak() const { return peak_; }

  void add(std::span<const float> samples) {
    for (const float sample : samples) peak_ = std::max(peak_, std::abs(sample));
    file_.write({reinterpret_cast<const char*>(samples.data()), samples.size_bytes()});
  }

  void play(int channels, const BlockSink& sink) const {
    std::vector<float> block(Mixer::kBlock * channels);
    const std::size_t step = block.size() * sizeof(float);
    for (std::uint64_t at = 0, end = file_.size(); at < end; at += step) {
      const std::string bytes = file_.read_at(at, step);
      if (bytes.size() != std::min(step, end - at))
        throw Error("cannot read a temporary file back");
      std::memcpy(block.data(), bytes.data(), bytes.size());
      sink({block.data(), bytes.size() / sizeof(float)});
    }
  }

 private:
  Descriptor file_ = Descriptor::temporary();
  float peak_ = 0;
};

double normalizing_gain(float peak) {
  constexpr double kPeakDb = -1;
  if (std::isinf(peak)) throw Error("cannot normalize: the filtered sound has an infinite sample");
  return peak > 0 ? std::pow(10, kPeakDb / 20) / peak : 1;
}

}  // namespace

Remarks filter_sound(const MixerMaker& make_mixer, InputFile input, const ApplyJob& job) {
  if (job.page) throw UsageError("--page is for pictures");
  SoundReader reader = in_context(input.name, [&] {
    return SoundReader(std::move(input.file), input.is_pipe ? input.start : "");
  });
  const int container = sound_container(job.in, reader.info(), job.out);
  const SoundSource sound{reader.info().samplerate, layout_of(reader)};
  Remarks remarks;
  Mixer mixer = make_mixer(sound, remarks);
  SoundLayout layout{
      container,
      mixer.channels() == sound.channels() ? sound.layout : usual_layout(mixer.channels()),
      reader.frames(), job.as_float ? SF_FORMAT_FLOAT : 0};
  if (layout.frames) *layout.frames += std::int64_t(mixer.tail());
  double gain = std::pow(10, job.gains_db.size() == 1 ? job.gains_db[0] / 20 : 0);
  const bool may_overflow = is_g72x(reader.info().format) && !job.as_float;
  std::optional<HeldSound> held;
  if (job.normalize || may_overflow) {
    HeldSound& all = held.emplace();
    run_mixer(reader, input.name, mixer, [&](std::span<float> samples) { all.add(samples); });
    if (job.normalize) gain = normalizing_gain(all.peak());
    if (may_overflow && gain * all.peak() > kLoudestG72x) {
      layout.encoding = SF_FORMAT_PCM_16;
      remarks.emplace_back("note: the output has 16 bits, since it is too loud for G.721 or G.723");
    }
  }
  SoundWriter writer(job.out, reader, layout);
  if (held) {
    held->play(mixer.channels(), amplified(writer, gain));
  } else {
    run_mixer(reader, input.name, mixer, amplified(writer, gain));
  }
  if (reader.pipe_ended_early())
    remarks.push_back("warning: " + input.name + " ended before the length that its header gives");
  writer.commit(remarks);
  return remarks;
}

}  // namespace ff
