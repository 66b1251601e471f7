#include "bench/bench.h"

#include <algorithm>
#include <bit>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <ctime>
#include <numeric>
#include <random>

#include "cli/options.h"
#include "dsp/fourier.h"
#include "measure/compiled.h"

namespace ff::bench {
namespace {

constexpr std::size_t kLineFloats = 16;

double snr_db(const Grid& taps, double mean_square_error) {
  const double energy =
      std::inner_product(taps.values.begin(), taps.values.end(), taps.values.begin(), 0.0);
  return 10 * std::log10(energy * Noise::kPower / mean_square_error);
}

Grid grid_of(const float* values, int width, int height) {
  return {width, height, {values, values + std::size_t(width) * height}};
}

}  // namespace

Noise::Noise(std::size_t count) : storage_(count + 2 * kLineFloats) {
  std::mt19937 random(1);
  const std::size_t past_line = reinterpret_cast<std::uintptr_t>(storage_.data()) / sizeof(float);
  data_ = storage_.data() + (kLineFloats - past_line % kLineFloats);
  std::generate_n(data_, count + 1, [&] { return float(random() * 0x1p-32 - 0.5); });
}

double seconds_of(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double best_seconds(const std::function<void()>& work, double enough) {
  constexpr double kTooLongToRepeat = 0.3;
  double best = seconds_of(work), total = best;
  for (int runs = 1; total < enough || (runs < 3 && best < kTooLongToRepeat); ++runs) {
    const double seconds = seconds_of(work);
    best = std::min(best, seconds);
    total += seconds;
  }
  return best;
}

std::vector<double> best_rates(std::size_t count, const std::function<double(std::size_t)>& rate,
                               std::size_t turns) {
  std::vector<double> best(count);
  for (std::size_t turn = 0; turn < turns * count; ++turn)
    best[turn % count] = std::max(best[turn % count], rate(turn % count));
  return best;
}

Signal::Signal(int call, float scale)
    : length_(kLongCall / call * call), in_(length_), out_(length_) {
  for (int i = 0; i < length_; ++i) in()[i] *= scale;
}

int Signal::feed(const Process& process, int samples) {
  int fed = 0;
  for (; fed < samples; fed += length_) process(in(), out(), length_);
  return fed;
}

double Signal::rate(const Process& process, int samples) {
  const double seconds = best_seconds([&] { samples = feed(process, samples); }, kTurnSeconds);
  return samples / seconds;
}

double Signal::cpu_rate(const Process& process, int samples) {
  const auto cpu_seconds = [] {
    timespec now{};
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return double(now.tv_sec) + 1e-9 * double(now.tv_nsec);
  };
  // Some CPUs run their widest vectors slowly at first, after code that does without them.
  constexpr double kLeastSeconds = 0.005;
  const double start = cpu_seconds();
  double fed = 0, taken = 0;
  for (; taken < kLeastSeconds; taken = cpu_seconds() - start) fed += feed(process, samples);
  return fed / taken;
}

int whole_cycle(const Grid& taps) {
  return int(std::bit_ceil(unsigned(std::max(taps.width, 1 << 17))));
}

double stream_snr(const Grid& taps, const Process& process, int latency) {
  constexpr int kPeriod = 1 << 16;
  Noise in(kPeriod), out(kPeriod);
  const Grid exact = convolve_periodic(grid_of(in.data(), kPeriod, 1), taps, 0, 0);
  // Until the response has seen nothing but this periodic input.
  for (int fed = 0; fed < taps.width + max_overhang(taps.width) + latency + kPeriod;
       fed += kPeriod) {
    process(in.data(), out.data(), kPeriod);
  }
  double error = 0;
  for (int i = 0; i < kPeriod; ++i) {
    error += std::pow(out.data()[(i + latency) % kPeriod] - exact.values[i], 2);
  }
  return snr_db(taps, error / kPeriod);
}

double image_snr(const Grid& taps, const Apply& apply) {
  // Peers differ in their borders, so only pixels that no border reaches are compared.
  const int margin = std::max(taps.width, taps.height) * 3 / 4;
  const int side = (margin / 512 + 1) * 2048;
  static struct { Grid taps, exact; } last;
  Noise in(std::size_t(side) * side), out(std::size_t(side) * side);
  if (last.taps.width != taps.width || last.taps.values != taps.values) {
    last = {taps, convolve_periodic(grid_of(in.data(), side, side), taps, -(taps.width - 1) / 2,
                                    -(taps.height - 1) / 2)};
  }
  apply(in.data(), out.data(), side, side, 1);
  double error = 0;
  for (int y = margin; y < side - margin; ++y) {
    for (int x = margin; x < side - margin; ++x) {
      error += std::pow(out.data()[std::size_t(y) * side + x] - last.exact.at(x, y), 2);
    }
  }
  return snr_db(taps, error / std::pow(side - 2 * margin, 2));
}

Apply image_function(const CompiledFilter& filter) {
  return [image = Image(filter)](const float* in, float* out, int width, int height, int threads) {
    image.apply(in, out, width, height, Image::kMirror, threads);
  };
}

StreamFilter generated_stream(const CompiledFilter& filter, int call) {
  const auto stream = std::make_shared<Stream>(filter);
  return {[=](const float* in, float* out, int count) {
            stream->process_in_calls(in, out, count, call);
          },
          [=] { stream->reset(); }, stream->latency()};
}

Table::Table(const std::string& title, const std::vector<std::string>& headings) {
  print_output("\n" + title + "\n\n");
  print(headings);
  std::string rule = "|---|";
  for (std::size_t i = 1; i < headings.size(); ++i) rule += "--:|";
  print_output(rule + "\n");
}

void Table::print(const std::vector<std::string>& cells) const {
  std::string line = "|";
  for (const std::string& cell : cells) line += " " + cell + " |";
  print_output(line + "\n");
}

std::string fixed(double value, int decimals) {
  char text[32];
  std::snprintf(text, sizeof text, "%.*f", decimals, value);
  return text;
}

std::string figure(double value) {
  return fixed(value, value >= 100 ? 0 : value >= 10 ? 1 : value >= 1 ? 2 : 3);
}

}  // namespace ff::bench
