#include "media/sound/responses.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/error.h"
#include "target/read/sample_rate.h"

namespace ff {
namespace {

// One file's responses at the sound's rate.
struct RoutedResponses {
  std::vector<Grid> channels;
  std::vector<Route> routes;
  int delay = 0;  // that converting the rate added
};

void set_direction(const std::string& text, ReadOptions& reading) {
  const auto degrees = [](std::string_view number) {
    if (number.starts_with('+')) number.remove_prefix(1);
    double value = NAN;
    const char* end = number.data() + number.size();
    if (std::from_chars(number.data(), end, value).ptr != end || !std::isfinite(value))
      throw UsageError(
          "--direction must be AZIMUTH or AZIMUTH,ELEVATION in degrees, such as -30,10");
    return value;
  };
  const std::size_t comma = text.find(',');
  reading.azimuth = degrees(text.substr(0, comma));
  reading.elevation = comma == std::string::npos ? 0 : degrees(text.substr(comma + 1));
  if (std::abs(reading.elevation.value_or(0)) > 90)
    throw UsageError("the elevation of a --direction must be from -90 to 90");
}

// The receivers of each direction in turn.
FileTaps taps_by_direction(TargetRequest target, const std::vector<std::string>& directions,
                           int inputs) {
  const ReadOptions& reading = target.reading;
  if (reading.index || reading.azimuth || reading.elevation)
    throw UsageError("with --direction, leave out --index, --azimuth and --elevation");
  if (target.file == "-") throw UsageError("--direction needs a --file that has a name");
  if (std::ssize(directions) != inputs)
    throw Error("give " + std::to_string(inputs) +
                " of --direction, one for each channel of the sound");
  FileTaps all;
  int longest = 0;
  for (const std::string& direction : directions) {
    set_direction(direction, target.reading);
    const FileTaps one = requested_taps(target);
    if (!all.channels.empty() && one.sample_rate != all.sample_rate)
      throw Error("the directions have different sample rates: convert them with --rate");
    all.sample_rate = one.sample_rate;
    all.channels.insert(all.channels.end(), one.channels.begin(), one.channels.end());
    longest = std::max(longest, one.channels.front().width);
  }
  for (Grid& taps : all.channels) taps.values.resize(taps.width = longest);
  return all;
}

void handle_silence(FileTaps& file, double rate, bool trim, const std::string& name,
                    Remarks& remarks) {
  constexpr double kAudibleLag = 50;  // milliseconds
  const int silence = leading_silence(file.channels);
  const double lag = 1000 * silence / rate;
  if (trim) {
    for (Grid& taps : file.channels) {
      taps.values.erase(taps.values.begin(), taps.values.begin() + silence);
      taps.width -= silence;
    }
  } else if (lag > kAudibleLag) {
    remarks.push_back("note: " + name + " starts with " + with_one_decimal(lag) +
                      " ms of silence, which delays the sound; --trim drops it");
  }
}

RoutedResponses routed_responses(const PlanRequest& request, const std::optional<std::string>& path,
                                 const SoundSource& sound, const ApplyJob& job, Remarks& remarks) {
  TargetRequest target = request.target;
  target.file = path;
  const std::string name = path ? in_quotes(*path) : target.family.value_or("");
  const bool has_directions = !request.directions.empty();
  FileTaps file = has_directions ? taps_by_direction(target, request.directions, sound.channels())
                                 : requested_taps(target);
  if (file.dims == 2) throw Error(name + " is 2D, for pictures, and the input is sound");
  const double rate = file.sample_rate.value_or(sound.rate);
  handle_silence(file, rate, request.trim, name, remarks);
  RoutedResponses result{std::move(file.channels), {}};
  result.routes = routes(int(result.channels.size()), sound.layout,
                         has_directions ? job.route.value_or("matrix") : job.route, "responses");
  if (rate == sound.rate) return result;
  result.delay = in_context(name, [&] { return convert_rate(result.channels, rate, sound.rate); });
  remarks.push_back(
      "note: " + name + " was resampled from " + Json(rate).text() + " to " +
      std::to_string(sound.rate) + " Hz, with the same gain" +
      (result.delay > 0 ? " and a delay of " + std::to_string(result.delay) + " samples" : ""));
  return result;
}

// A file that gives one channel is heard in all those of the others.
void spread_routes(std::vector<Route>& routes, int outputs) {
  const int own = output_count(routes);
  if (own == outputs) return;
  if (own > 1) {
    throw Error("one file of the blend gives " + std::to_string(own) + " channels, and another " +
                std::to_string(outputs));
  }
  for (const Route& route : std::vector(routes)) {
    for (int to = 1; to < outputs; ++to) routes.push_back({route.response, route.from, to});
  }
}

}  // namespace

ResponseMatrix response_matrix(const PlanRequest& request, const SoundSource& sound,
                               const ApplyJob& job, Remarks& remarks) {
  std::vector<std::optional<std::string>> paths(request.files.begin(), request.files.end());
  if (paths.empty()) paths.emplace_back();
  std::vector<RoutedResponses> blend;
  ResponseMatrix matrix{sound.channels(), 1, 1, {}};
  int delay = 0;
  for (const auto& path : paths) {
    const RoutedResponses& file =
        blend.emplace_back(routed_responses(request, path, sound, job, remarks));
    matrix.outputs = std::max(matrix.outputs, output_count(file.routes));
    delay = std::max(delay, file.delay);
  }
  for (std::size_t i = 0; i < blend.size(); ++i) {
    RoutedResponses& file = blend[i];
    const double gain = job.gains_db.size() > 1 ? std::pow(10, job.gains_db[i] / 20) : 1;
    // Files that were out of step would cancel each other at some frequencies.
    const std::size_t wait = delay - file.delay;
    spread_routes(file.routes, matrix.outputs);
    for (const Route& route : file.routes) {
      const std::vector<double>& taps = file.channels[route.response].values;
      std::vector<float>& sum = matrix.taps[{route.to, route.from}];
      sum.resize(std::max(sum.size(), wait + taps.size()));
      for (std::size_t t = 0; t < taps.size(); ++t) sum[wait + t] += float(gain * taps[t]);
      matrix.length = std::max(matrix.length, sum.size());
    }
  }
  return matrix;
}

// The response has surely begun where it reaches 1% of its peak. The first half of the time before
// that shows how high the noise goes.
int leading_silence(const std::vector<Grid>& channels) {
  std::vector<double> levels(channels.front().width);
  for (const Grid& taps : channels) {
    for (std::size_t i = 0; i < levels.size(); ++i)
      levels[i] = std::max(levels[i], std::abs(taps.values[i]));
  }
  const auto first_above = [&](double level) {
    return int(std::ranges::find_if(levels, [&](double tap) { return tap > level; }) -
               levels.begin());
  };
  const int onset = first_above(std::ranges::max(levels) / 100);
  if (onset == 0) return 0;
  const double noise = *std::max_element(levels.begin(), levels.begin() + (onset + 1) / 2);
  return std::min(onset, first_above(2 * noise));
}

}  // namespace ff
