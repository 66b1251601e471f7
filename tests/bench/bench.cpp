#include "bench/bench.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <random>

#include "cli/options.h"
#include "dsp/fourier.h"
#include "measure/compiled.h"

namespace ff::bench {
namespace {

constexpr std::size_t kLineFloats = 16;

double snr_db(const Target& target, double mean_square_error) {
  return 10 * std::log10(target.energy * Noise::kPower / mean_square_error);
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

std::vector<double> best_rates(std::size_t count, const std::function<double(std::size_t)>& rate) {
  constexpr std::size_t kTurns = 6;
  std::vector<double> best(count);
  for (std::size_t turn = 0; turn < kTurns * count; ++turn)
    best[turn % count] = std::max(best[turn % count], rate(turn % count));
  return best;
}

double stream_snr(const Target& target, const Process& process, int call, int latency) {
  const int period = std::max(1 << 16, call);
  Noise in(period), out(period);
  const Grid exact = convolve_periodic(grid_of(in.data(), period, 1), target.taps, 0, 0);
  // Until the response has seen nothing but this periodic input.
  for (int fed = 0; fed < target.shape.width + max_overhang(target.shape.width) + latency + period;
       fed += period) {
    for (int at = 0; at < period; at += call) {
      process(in.data() + at, out.data() + at, std::min(call, period - at));
    }
  }
  double error = 0;
  for (int i = 0; i < period; ++i) {
    error += std::pow(out.data()[(i + latency) % period] - exact.values[i], 2);
  }
  return snr_db(target, error / period);
}

double image_snr(const Target& target, const Apply& apply) {
  // Peers differ in their borders, so only pixels that no border reaches are compared.
  const int margin = std::max(target.shape.width, target.shape.height) * 3 / 4;
  const int side = (margin / 512 + 1) * 2048;
  static struct {
    const Target* target = nullptr;
    Grid exact;
  } last;
  Noise in(std::size_t(side) * side), out(std::size_t(side) * side);
  if (last.target != &target) {
    last = {&target,
            convolve_periodic(grid_of(in.data(), side, side), target.taps,
                              -(target.shape.width - 1) / 2, -(target.shape.height - 1) / 2)};
  }
  apply(in.data(), out.data(), side, side, 1);
  double error = 0;
  for (int y = margin; y < side - margin; ++y) {
    for (int x = margin; x < side - margin; ++x) {
      error += std::pow(out.data()[std::size_t(y) * side + x] - last.exact.at(x, y), 2);
    }
  }
  return snr_db(target, error / std::pow(side - 2 * margin, 2));
}

Apply image_function(const CompiledFilter& filter) {
  return [image = Image(filter)](const float* in, float* out, int width, int height, int threads) {
    image.apply(in, out, width, height, Image::kMirror, threads);
  };
}

Process stream_function(const CompiledFilter& filter, int call) {
  return [stream = std::make_shared<Stream>(filter), call](const float* in, float* out, int count) {
    stream->process_in_calls(in, out, count, call);
  };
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
