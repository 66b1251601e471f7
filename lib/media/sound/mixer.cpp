#include "media/sound/mixer.h"

#include <algorithm>
#include <numeric>

#include "base/error.h"
#include "measure/compiled.h"
#include "media/plan.h"
#include "target/target.h"

namespace ff {
namespace {

void check_rate(const Record& design, int rate) {
  const Json& target = design.fields.at("target");
  if (!target.has("sample_rate") || target.number("sample_rate") == rate) return;
  const std::string wanted = std::to_string(rate);
  throw Error("the design is for " + target.at("sample_rate").text() + " Hz and the sound has " +
              wanted + " Hz: find a design with --rate " + wanted);
}

// The channels of each part, with no filter yet. As one bank, N separate channels would need a
// matrix of N times N responses.
std::vector<Mixer::Part> joined_channels(const ResponseMatrix& matrix) {
  std::vector<int> group(matrix.inputs + matrix.outputs);  // of each input, then of each output
  std::iota(group.begin(), group.end(), 0);
  for (const auto& [ends, taps] : matrix.taps) {
    const int merged = group[matrix.inputs + ends.first], kept = group[ends.second];
    std::ranges::replace(group, merged, kept);
  }
  std::vector<Mixer::Part> parts(group.size());
  for (int i = 0; i < matrix.inputs; ++i) parts[group[i]].inputs.push_back(i);
  for (int o = 0; o < matrix.outputs; ++o) parts[group[matrix.inputs + o]].outputs.push_back(o);
  std::erase_if(
      parts, [](const Mixer::Part& part) { return part.inputs.empty() || part.outputs.empty(); });
  return parts;
}

std::vector<float> bank_taps(const ResponseMatrix& matrix, const Mixer::Part& part) {
  const std::size_t count = part.outputs.size() * part.inputs.size() * matrix.length;
  if (count > FFCONV_MAX_BANK_TAPS) check_planned(FFCONV_TOO_MANY_TAPS);
  std::vector<float> bank(count);
  float* next = bank.data();
  for (const int output : part.outputs) {
    for (const int input : part.inputs) {
      const auto found = matrix.taps.find({output, input});
      if (found != matrix.taps.end()) std::ranges::copy(found->second, next);
      next += matrix.length;
    }
  }
  return bank;
}

}  // namespace

Mixer::Mixer(std::vector<Part> parts, int inputs, int outputs, std::size_t tail)
    : parts_(std::move(parts)), inputs_(inputs), outputs_(outputs), tail_(tail) {
  std::size_t lines = 0;
  for (const Part& part : parts_) {
    latency_ = std::max(latency_, part.latency);
    lines = std::max({lines, part.inputs.size(), part.outputs.size()});
  }
  lines_.assign(lines, std::vector<float>(kBlock));
  sums_.resize((kBlock + latency_) * outputs_);
}

std::span<float> Mixer::process(std::span<const double> in) {
  std::shift_left(sums_.begin(), sums_.end(), std::ptrdiff_t(given_));
  std::fill(sums_.end() - std::ptrdiff_t(given_), sums_.end(), 0.0F);
  const std::size_t frames = in.size() / inputs_;
  std::vector<float*> lines(lines_.size());
  std::ranges::transform(lines_, lines.begin(),
                         [](std::vector<float>& line) { return line.data(); });
  for (const Part& part : parts_) {
    for (std::size_t line = 0; line < part.inputs.size(); ++line) {
      for (std::size_t i = 0; i < frames; ++i)
        lines[line][i] = float(in[i * inputs_ + part.inputs[line]]);
    }
    part.process(lines.data(), lines.data(), frames);
    const std::size_t wait = latency_ - part.latency;
    for (std::size_t line = 0; line < part.outputs.size(); ++line) {
      for (std::size_t i = 0; i < frames; ++i)
        sums_[(i + wait) * outputs_ + part.outputs[line]] += lines[line][i];
    }
  }
  given_ = frames * outputs_;
  return {sums_.data(), given_};
}

Mixer design_mixer(const std::vector<Record>& designs, const SoundSource& sound,
                   const ApplyJob& job) {
  std::size_t tail = 0;
  for (const Record& design : designs) {
    check_rate(design, sound.rate);
    tail = std::max<std::size_t>(tail, target_shape(design).width - 1);
  }
  const std::vector<Route> all = routes(int(designs.size()), sound.layout, job.route, "designs");
  std::vector<CompiledFilter> filters;
  filters.reserve(designs.size());
  for (const Record& design : designs)
    filters.push_back(compile_design(runnable_tree(design), target_shape(design)));
  std::vector<Mixer::Part> parts;
  for (const Route& route : all) {
    const auto stream = std::make_shared<Stream>(filters[route.response]);
    const auto process = [stream](const float* const* in, float* const* out, std::size_t count) {
      stream->process(in[0], out[0], count);
    };
    parts.push_back({{route.from}, {route.to}, stream->latency(), process});
  }
  return {std::move(parts), sound.channels(), output_count(all), tail};
}

Mixer planned_mixer(const ResponseMatrix& matrix, double min_snr_db) {
  constexpr int kCall = Mixer::kBlock;
  std::vector<Mixer::Part> parts = joined_channels(matrix);
  std::vector<float> planned;
  std::size_t planned_inputs = 0;
  SharedPlan plan;
  for (Mixer::Part& part : parts) {
    // One response often serves every channel.
    if (std::vector<float> taps = bank_taps(matrix, part);
        taps != planned || part.inputs.size() != planned_inputs) {
      planned = std::move(taps);
      planned_inputs = part.inputs.size();
      plan = make_plan(ffconv_plan_bank, planned.data(), 1, int(part.outputs.size()),
                       int(part.inputs.size()), matrix.length, min_snr_db, kCall, kCall);
    }
    ffconv_stream* created = nullptr;
    check_planned(ffconv_stream_create(&created, plan.get()));
    const std::shared_ptr<ffconv_stream> stream(
        created, [plan](ffconv_stream* s) { ffconv_stream_destroy(s); });
    part.latency = ffconv_latency(plan.get());
    part.process = [stream](const float* const* in, float* const* out, std::size_t count) {
      ffconv_process_many(stream.get(), in, out, count);
    };
  }
  return {std::move(parts), matrix.inputs, matrix.outputs, matrix.length - 1};
}

}  // namespace ff
