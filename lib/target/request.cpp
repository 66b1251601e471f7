#include "target/request.h"

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "base/error.h"
#include "target/file_target.h"
#include "target/stored_file.h"

namespace ff {
namespace {

namespace fs = std::filesystem;

void check_usage(const TargetRequest& request) {
  const ReadOptions& reading = request.reading;
  if (request.family.has_value() == request.file.has_value()) {
    throw UsageError("name either a family or a --file");
  }
  if (request.file && request.sigma) throw UsageError("--sigma is for a family");
  if (request.file && request.shape != ShapeArguments{}) {
    throw UsageError("--radius, --sides, --length and --angle are for a family");
  }
  if (request.family && (reading.channel || reading.column || reading.skip || reading.decimal ||
                         reading.raw || reading.variable || reading.index || reading.emitter ||
                         reading.azimuth || reading.elevation || request.unit_sum)) {
    throw UsageError("a family takes none of the options that read a --file");
  }
  if (reading.index && (reading.azimuth || reading.elevation)) {
    throw UsageError("give either --index or a direction");
  }
  if (std::abs(reading.elevation.value_or(0)) > 90) {
    throw UsageError("--elevation must be from -90 to 90");
  }
}

Json requested_family(const TargetRequest& request) {
  return family_target({request.family.value_or(""), request.reading.width, request.reading.dims,
                        request.sigma, request.rate, request.shape});
}

// A path is any bytes, but JSON is UTF-8.
bool fits_in_json(const std::string& text) try {
  Json::parse(Json(text).text());
  return true;
} catch (const Error&) {
  return false;
}

std::string target_name(const fs::path& file) {
  std::string name = file == "-" ? "taps" : file.stem().string();
  if (!fits_in_json(name)) {
    std::ranges::replace_if(
        name, [](unsigned char c) { return c > 127; }, '_');
  }
  return name;
}

// Standard input may be a socket or a half-read file, so it is not opened again by name.
std::string read_standard_input() {
  std::string bytes, block(1 << 16, '\0');
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), stdin)) {
    if (bytes.size() + count > limits::kTargetFileBytes) {
      throw Error("standard input has more than " + std::to_string(limits::kTargetFileBytes) +
                  " bytes");
    }
    bytes.append(block, 0, count);
  }
  if (std::ferror(stdin) != 0) throw Error("cannot read standard input");
  return bytes;
}

std::vector<FileTarget> read_targets(const TargetRequest& request, FileBytes& bytes) {
  const std::string file = request.file.value_or("-");
  bytes = file == "-" ? FileBytes(read_standard_input()) : FileBytes::of_file(file);
  return in_context(file == "-" ? "standard input" : file, [&] {
    return file_targets(bytes, target_name(file),
                        {request.reading, request.rate, request.unit_sum});
  });
}

// Where later tools can read the bytes: in the file itself if it lasts, or else in a copy.
fs::path lasting_path(const TargetRequest& request, std::string_view bytes) {
  fs::path copy;
  if (request.copy_to) {
    copy = store_copy(*request.copy_to, bytes);
    try {
      // This one serves records that are piped out of a folder that has moved.
      copy = store_in_cache(bytes);
    } catch (const Error&) {
      // Without a cache, the copy in the folder does.
    }
  }
  std::error_code fault;
  fs::path original = request.file == "-" ? "" : fs::canonical(request.file.value_or(""), fault);
  if (fs::is_regular_file(original, fault) && fits_in_json(original)) return original;
  if (copy.empty()) copy = store_in_cache(bytes);
  return fits_in_json(copy) ? copy : copy.filename();
}

std::vector<Grid> all_channels(std::vector<FileTarget> targets) {
  const Json* silent = targets.front().fields.find("silent");
  std::vector<Grid> channels;
  channels.reserve(targets.size());
  for (FileTarget& target : targets) channels.push_back(std::move(target.taps));
  if (silent == nullptr) return channels;
  Grid zeros = channels.front();
  std::ranges::fill(zeros.values, 0);
  for (int channel = 0; channel < std::ssize(silent->array()); ++channel) {
    if (silent->array()[channel].boolean()) channels.insert(channels.begin() + channel, zeros);
  }
  return channels;
}

void append_rows(const Grid& taps, std::string& text) {
  for (std::size_t i = 0; i < taps.values.size(); ++i) {
    text += Json(taps.values[i]).text();
    text += (i + 1) % taps.width == 0 ? '\n' : ' ';
  }
}

}  // namespace

std::vector<Record> target_records(const TargetRequest& request) {
  check_usage(request);
  if (request.family) return {target_record(requested_family(request))};
  FileBytes bytes;
  std::vector<FileTarget> targets = read_targets(request, bytes);
  const std::string path = lasting_path(request, bytes);
  std::vector<Record> records;
  records.reserve(targets.size());
  for (FileTarget& target : targets)
    records.push_back(target_record(target.fields.set("path", path)));
  return records;
}

FileTaps requested_taps(const TargetRequest& request) {
  check_usage(request);
  std::vector<FileTarget> targets;
  if (request.family) {
    const Json fields = requested_family(request);
    targets.push_back({fields, family_taps(fields)});
  } else {
    FileBytes bytes;
    targets = read_targets(request, bytes);
  }
  const Json& fields = targets.front().fields;
  FileTaps taps{int(fields.array("shape").size()), {}};
  if (fields.has("sample_rate")) taps.sample_rate = fields.number("sample_rate");
  taps.channels = all_channels(std::move(targets));
  return taps;
}

std::string taps_text(const TargetRequest& request) {
  const FileTaps file = requested_taps(request);
  const std::vector<Grid>& channels = file.channels;
  std::string text;
  if (file.dims == 1) {
    Grid table{int(channels.size()), channels.front().width};
    for (int i = 0; i < table.height; ++i) {
      for (const Grid& taps : channels) table.values.push_back(taps.values[i]);
    }
    append_rows(table, text);
    return text;
  }
  for (std::size_t channel = 0; channel < channels.size(); ++channel) {
    if (channels.size() > 1) text += "# channel " + std::to_string(channel) + "\n";
    append_rows(channels[channel], text);
  }
  return text;
}

}  // namespace ff
