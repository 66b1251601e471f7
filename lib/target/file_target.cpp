#include "target/file_target.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/hash.h"
#include "target/read/sample_rate.h"
#include "target/source.h"

namespace ff {
namespace {

using std::to_string;

constexpr std::pair<const char*, std::optional<int> ReadOptions::*> kIntegerFields[] = {
    {"channel", &ReadOptions::channel}, {"column", &ReadOptions::column},
    {"skip", &ReadOptions::skip},       {"width", &ReadOptions::width},
    {"index", &ReadOptions::index},     {"emitter", &ReadOptions::emitter},
};
constexpr std::pair<const char*, std::optional<std::string> ReadOptions::*> kTextFields[] = {
    {"decimal", &ReadOptions::decimal},
    {"raw", &ReadOptions::raw},
    {"variable", &ReadOptions::variable},
};

FileTaps read_at_rate(std::string_view bytes, const FileArguments& arguments) {
  FileTaps file = read_taps(bytes, arguments.reading);
  for (const auto& rate : {file.sample_rate, arguments.sample_rate}) {
    if (rate && !(*rate >= 1 && *rate <= limits::kSampleRate)) {
      throw Error("a sample rate must be from 1 to " + to_string(limits::kSampleRate) + " Hz");
    }
  }
  if (!arguments.sample_rate) return file;
  if (file.dims == 2) throw Error("leave out --rate, which is for 1D filters");
  if (file.sample_rate && *file.sample_rate != *arguments.sample_rate) {
    convert_rate(file.channels, *file.sample_rate, *arguments.sample_rate,
                 arguments.reading.as_released);
  }
  file.sample_rate = arguments.sample_rate;
  return file;
}

// The first release made other taps of some text and some changes of rate, and its records must
// keep them. So a record says "reading": 2 where the two readings differ.
bool is_as_released(const FileTaps& file, std::string_view bytes, FileArguments arguments) try {
  if (!is_text_file(bytes, arguments.reading) && !arguments.sample_rate) return true;
  arguments.reading.as_released = true;
  const FileTaps released = read_at_rate(bytes, arguments);
  const Grid &now = file.channels.front(), &then = released.channels.front();
  return now.width == then.width && now.values == then.values;
} catch (const Error&) {
  return false;
}

void scale_to_unit_sum(Grid& taps) {
  double sum = 0, magnitudes = 0;
  for (const double tap : taps.values) {
    sum += tap;
    magnitudes += std::abs(tap);
  }
  if (std::abs(sum) <= 1e-7 * magnitudes) throw Error("the taps sum to zero: leave out --unit-sum");
  for (double& tap : taps.values) tap /= sum;
}

// A flag for each channel, or nothing unless some are silent and some are not.
Json::Array silent_flags(const FileTaps& file) {
  const auto is_silent = [](const Grid& taps) {
    return std::ranges::all_of(taps.values, [](double tap) { return tap == 0; });
  };
  const auto count = std::ranges::count_if(file.channels, is_silent);
  if (count == std::ssize(file.channels)) throw Error("all taps are zero");
  Json::Array flags(count > 0 ? file.channels.size() : 0);
  if (count > 0) std::ranges::transform(file.channels, flags.begin(), is_silent);
  return flags;
}

Grid take_channel(FileTaps& file, int channel, bool unit_sum) {
  const int count = int(file.channels.size());
  if (channel < 0 || channel >= count) {
    throw Error("there is no channel " + to_string(channel) + ": the file has " + to_string(count) +
                ", and --channel counts from 0");
  }
  Grid taps = std::move(file.channels[channel]);
  try {
    check_taps(taps);
  } catch (const Error& error) {
    if (count == 1) throw;
    throw Error("channel " + to_string(channel) + ": " + error.what() + "; pick another --channel");
  }
  if (unit_sum) scale_to_unit_sum(taps);
  return taps;
}

}  // namespace

std::vector<FileTarget> file_targets(std::string_view bytes, const std::string& name,
                                     const FileArguments& arguments) {
  FileTaps file = read_at_rate(bytes, arguments);
  const bool as_released = is_as_released(file, bytes, arguments);
  const std::string hash = sha256(bytes);
  const int count = int(file.channels.size());
  const int first = arguments.reading.channel.value_or(0);
  const Json::Array silent = arguments.reading.channel ? Json::Array() : silent_flags(file);
  std::vector<FileTarget> targets;
  for (int i = 0; i < (arguments.reading.channel ? 1 : count); ++i) {
    if (!silent.empty() && silent[i].boolean()) continue;
    Grid taps = take_channel(file, first + i, arguments.unit_sum);
    ReadOptions reading = arguments.reading;
    reading.channel = count > 1 ? std::optional(first + i) : std::nullopt;
    reading.index = file.index;
    Json fields;
    fields.set("name", name + (reading.variable ? "_" + *reading.variable : "") +
                           (file.index ? "_" + to_string(*file.index) : "") +
                           (reading.emitter ? "_e" + to_string(*reading.emitter) : "") +
                           (count > 1 ? "_ch" + to_string(first + i) : ""));
    fields.set("shape",
               file.dims == 1 ? std::vector{taps.width} : std::vector{taps.height, taps.width});
    fields.set("path", "").set("sha256", hash);
    for (const auto& [key, member] : kIntegerFields) {
      if (const auto& value = reading.*member) fields.set(key, *value);
    }
    for (const auto& [key, member] : kTextFields) {
      if (const auto& value = reading.*member) fields.set(key, *value);
    }
    if (!as_released) fields.set("reading", 2);
    if (!silent.empty()) fields.set("silent", silent);
    if (arguments.unit_sum) fields.set("unit_sum", true);
    if (file.sample_rate) fields.set("sample_rate", *file.sample_rate);
    // Only where it was given, since it can change how text is read.
    if (reading.dims) fields.set("dims", *reading.dims);
    targets.push_back({std::move(fields), std::move(taps)});
  }
  return targets;
}

Grid file_target_taps(const Json& target, std::string_view bytes) {
  FileArguments arguments;
  for (const auto& [key, member] : kIntegerFields) {
    if (target.has(key)) arguments.reading.*member = target.integer(key);
  }
  for (const auto& [key, member] : kTextFields) {
    if (target.has(key)) arguments.reading.*member = target.string(key);
  }
  if (target.has("dims")) arguments.reading.dims = target.integer("dims");
  if (target.has("sample_rate")) arguments.sample_rate = target.number("sample_rate");
  arguments.reading.as_released = target.integer("reading", 1) == 1;
  FileTaps file = read_at_rate(bytes, arguments);
  return take_channel(file, arguments.reading.channel.value_or(0),
                      target.has("unit_sum") && target.boolean("unit_sum"));
}

}  // namespace ff
