#include "media/filter_sound.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

#include "base/error.h"
#include "measure/compiled.h"
#include "media/routing.h"
#include "media/sound_writer.h"
#include "target/target.h"

namespace ff {
namespace {

constexpr std::size_t kBlock = 8192;  // frames

// Runs a stream for each route and sums them, all delayed to the latency of the slowest.
class Mixer {
 public:
  Mixer(const std::vector<Record>& designs, std::vector<Route> routes, int channels)
      : routes_(std::move(routes)), in_channels_(channels), out_channels_(routes_.back().to + 1) {
    std::vector<CompiledFilter> filters;
    filters.reserve(designs.size());
    for (const Record& design : designs) {
      filters.push_back(compile_design(runnable_tree(design), target_shape(design)));
    }
    for (const Route& route : routes_) {
      latency_ = std::max(latency_, streams_.emplace_back(filters[route.design]).latency());
    }
    sums_.resize((kBlock + latency_) * out_channels_);
  }

  int latency() const { return latency_; }
  int channels() const { return out_channels_; }

  // Interleaved frames, at most a block of them. The result holds until the next call.
  std::span<const float> process(std::span<const double> in) {
    std::shift_left(sums_.begin(), sums_.end(), std::ptrdiff_t(given_));
    std::fill(sums_.end() - std::ptrdiff_t(given_), sums_.end(), 0.0F);
    const std::size_t frames = in.size() / in_channels_;
    for (std::size_t r = 0; r < routes_.size(); ++r) {
      for (std::size_t i = 0; i < frames; ++i)
        line_[i] = float(in[i * in_channels_ + routes_[r].from]);
      streams_[r].process(line_.data(), line_.data(), frames);
      const std::size_t wait = latency_ - streams_[r].latency();
      for (std::size_t i = 0; i < frames; ++i)
        sums_[(i + wait) * out_channels_ + routes_[r].to] += line_[i];
    }
    given_ = frames * out_channels_;
    return {sums_.data(), given_};
  }

 private:
  std::vector<Route> routes_;
  int in_channels_, out_channels_, latency_ = 0;
  std::vector<Stream> streams_;
  std::vector<float> line_ = std::vector<float>(kBlock), sums_;
  std::size_t given_ = 0;
};

void check_rate(const Record& design, int rate) {
  const Json& target = design.fields.at("target");
  if (!target.has("sample_rate") || target.number("sample_rate") == rate) return;
  const std::string wanted = std::to_string(rate);
  throw Error("the design is for " + target.at("sample_rate").text() + " Hz and the sound has " +
              wanted + " Hz: find a design with --rate " + wanted);
}

std::string clipping_warning(const SoundWriter& writer) {
  std::array<char, 32> excess{};
  std::snprintf(excess.data(), excess.size(), "%.1f",
                20 * std::log10(std::max(writer.peak(), 1.0)));
  return "warning: " + std::to_string(writer.clipped()) + " samples clipped, by up to " +
         excess.data() + " dB; --float keeps them";
}

}  // namespace

std::vector<std::string> filter_sound(const std::vector<Record>& designs, Descriptor input,
                                      const ApplyJob& job) {
  SoundReader reader = in_context(job.in, [&] { return SoundReader(std::move(input)); });
  const int channels = reader.info().channels;
  const int container = sound_container(job.in, reader.info(), job.out);
  std::size_t tail = 0;
  for (const Record& design : designs) {
    check_rate(design, reader.info().samplerate);
    tail = std::max<std::size_t>(tail, target_shape(design).width - 1);
  }
  Mixer mixer(designs, routes(int(designs.size()), channels), channels);
  const std::int64_t frames = reader.frames().value_or(0) + std::int64_t(tail);
  SoundWriter writer(job.out, reader, {container, mixer.channels(), frames, job.as_float});

  std::vector<double> block(kBlock * channels);
  std::size_t early = std::size_t(mixer.latency()) * mixer.channels();
  const auto pass = [&](std::size_t count) {
    const std::span<const float> out = mixer.process({block.data(), count * channels});
    const std::size_t dropped = std::min(early, out.size());
    early -= dropped;
    writer.write(out.subspan(dropped));
  };
  while (const std::size_t count = in_context(job.in, [&] { return reader.read(block); }))
    pass(count);
  std::ranges::fill(block, 0);
  for (std::size_t left = tail + mixer.latency(); left > 0; left -= std::min(left, kBlock)) {
    pass(std::min(left, kBlock));
  }
  writer.commit();
  if (writer.clipped() == 0) return {};
  return {clipping_warning(writer)};
}

}  // namespace ff
