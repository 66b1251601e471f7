#include "fit/weight_request.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numbers>
#include <string_view>

#include "base/error.h"
#include "base/files.h"
#include "dsp/figures.h"
#include "fit/model/signal_spectrum.h"
#include "fit/quality.h"

namespace ff {
namespace {

Weight parse_curve(std::string_view text) {
  const auto number = [&](char separator) {
    const std::size_t end = std::min(text.find(separator), text.size());
    std::string_view field = text.substr(0, end);
    text.remove_prefix(std::min(end + 1, text.size()));
    field.remove_prefix(std::min(field.find_first_not_of(" +"), field.size()));
    double value = 0;
    const auto [stop, fault] = std::from_chars(field.begin(), field.end(), value);
    if (fault != std::errc() || stop != field.end()) {
      throw Error("it takes FREQUENCY:DB pairs, such as 100:-20,1000:0");
    }
    return value;
  };
  Weight weight;
  while (!text.empty()) {
    weight.frequencies.push_back(number(':'));
    weight.levels_db.push_back(number(','));
  }
  validate(weight);
  return weight;
}

// Welch's method: Hann windows that overlap by half, each without its mean.
void add_power(std::vector<double>& power, const Signal& line) {
  const int length = 2 * (int(power.size()) - 1), width = std::min(length, line.size());
  if (width < 2) return;
  std::vector<double> hann(width);
  for (int n = 0; n < width; ++n)
    hann[n] = std::pow(std::sin(std::numbers::pi * (n + 0.5) / width), 2);
  for (int first = 0; first + width <= line.size(); first += width / 2) {
    Signal piece = window(line, {first, first + width - 1});
    const double mean = sum(piece) / width;
    for (int n = 0; n < width; ++n) piece.values[n] = (piece.values[n] - mean) * hann[n];
    const Spectrum spectrum = transform(piece, length);
    for (std::size_t k = 0; k < power.size(); ++k) power[k] += std::norm(spectrum[k]);
  }
}

std::vector<double> power_spectrum(const FileTaps& signal) {
  constexpr int kLongestWindow = 4096;
  const Grid& first = signal.channels.front();
  const int length =
      transform_length(std::min(kLongestWindow, std::max(first.width, first.height)));
  std::vector<double> power(length / 2 + 1);
  for (const Grid& grid : signal.channels) {
    for (auto row = grid.values.begin(); row != grid.values.end(); row += grid.width) {
      add_power(power, {0, 1, {row, row + grid.width}});
    }
    Signal column = window({}, {0, grid.height - 1});
    for (int x = 0; x < grid.width && grid.height > 1; ++x) {
      for (int y = 0; y < grid.height; ++y) column.values[y] = grid.at(x, y);
      add_power(power, column);
    }
  }
  return power;
}

// The readers' advice names options that only ff-target has.
FileTaps read_signal(const std::string& bytes) {
  try {
    return read_taps(bytes);
  } catch (const Error& error) {
    const std::string cause = error.what();
    if (cause.find(" --") == std::string::npos) throw;
    throw Error(cause + "; give that option to ff-target --file with --taps, and use its output");
  }
}

}  // namespace

Weight spectrum_weight(const FileTaps& signal) {
  const std::vector<double> power = power_spectrum(signal);
  const int bins = int(power.size());
  const double peak = std::ranges::max(power);
  if (!(peak > 0) || !std::ranges::all_of(power, [](double p) { return std::isfinite(p); })) {
    throw Error("the signal is constant, or not finite");
  }
  Weight weight;
  for (int from = 1, to = 2; from < bins; from = to) {
    to = std::clamp(int(from * std::cbrt(2.0)), from + 1, bins);
    double total = 0;
    for (int k = from; k < to; ++k) total += power[k];
    weight.frequencies.push_back((from + to - 1) / 4.0 / (bins - 1));
    weight.levels_db.push_back(std::round(10 * decibels(total / (to - from), peak)) / 10 + 0.0);
  }
  return weight;
}

WeightRequest::WeightRequest(const std::optional<std::string>& curve,
                             const std::optional<std::string>& signal) {
  if (curve && signal) throw UsageError("give --weight or --weight-signal, not both");
  if (signal) {
    const std::string bytes = read_file(*signal, limits::kTargetFileBytes);
    in_context("--weight-signal " + in_quotes(*signal), [&] {
      const FileTaps samples = read_signal(bytes);
      weight_ = spectrum_weight(samples);
      signal_rate_ = samples.sample_rate;
    });
    is_measured_ = true;
  }
  try {
    if (curve) weight_ = parse_curve(*curve);
  } catch (const Error& error) {
    throw UsageError(std::string("--weight: ") + error.what());
  }
}

void WeightRequest::apply(Record& record) const {
  if (!weight_) return;
  Weight weight = *weight_;
  Json target = record.fields.at("target");
  const bool in_hertz = target.has("sample_rate");
  if (is_measured_) {
    const double rate = in_hertz ? signal_rate_.value_or(target.number("sample_rate")) : 1;
    for (double& frequency : weight.frequencies) frequency = with_digits(frequency * rate, 4);
  } else if (!in_hertz && weight.frequencies.back() > 0.5) {
    throw Error("the target has no sample rate, so --weight takes cycles a sample, up to 0.5");
  }
  record.fields.set("target", target.set("weight", weight_json(weight)));
}

}  // namespace ff
