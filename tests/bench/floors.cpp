// What each floor does to real speech and a real photograph, and how much speed it buys.
#include <algorithm>
#include <array>
#include <cmath>

#include "bench/plans.h"
#include "dsp/fourier.h"

namespace ff::bench {
namespace {

constexpr double kFloors[] = {20, 40, 60, 80, kExact};

// Two cells for each floor: what it does to the recording, and its speed over exact filtering's.
using FloorCells = std::vector<std::array<std::string, 2>>;

FloorCells with_gains(const std::vector<std::string>& effects,
                      const std::function<double(std::size_t)>& rate) {
  const std::vector<double> rates = best_rates(effects.size(), rate, 4);
  FloorCells cells;
  for (std::size_t i = 0; i < effects.size(); ++i)
    cells.push_back({effects[i], fixed(rates[i] / rates.back(), 1)});
  return cells;
}

FloorCells floors_on_speech(Grid speech, const Grid& taps) {
  speech.values.resize(speech.width += taps.width + kUsualLatency);
  const Grid exact = convolve_periodic(speech, taps, 0, 0);
  std::vector<Process> plans;
  std::vector<std::string> effects;
  for (const double floor_db : kFloors) {
    const StreamFilter filter = planned_subject(taps, floor_db).start(kLongCall, kUsualLatency);
    std::vector<float> sound(speech.values.begin(), speech.values.end());
    filter.process(sound.data(), sound.data(), speech.width);
    double power = 0, error = 0;
    for (int i = 0; i + filter.latency < speech.width; ++i) {
      power += std::pow(exact.values[i], 2);
      error += std::pow(sound[i + filter.latency] - exact.values[i], 2);
    }
    plans.push_back(filter.process);
    effects.push_back(fixed(10 * std::log10(power / error), 0));
  }
  Signal signal(kLongCall);
  return with_gains(effects,
                    [&](std::size_t i) { return signal.rate(plans[i], whole_cycle(taps)); });
}

FloorCells floors_on_photo(const Grid& photo, const Grid& kernel) {
  const Grid exact =
      convolve_periodic(photo, kernel, -(kernel.width - 1) / 2, -(kernel.height - 1) / 2);
  const std::vector<float> pixels(photo.values.begin(), photo.values.end());
  std::vector<Plan> plans;
  const auto apply = [&](std::size_t i, const float* in, float* out, int width, int height) {
    const std::ptrdiff_t row = width * std::ptrdiff_t(sizeof(float));
    check_status(ffconv_apply(plans[i].get(), in, row, out, row, width, height, 1, FFCONV_FLOAT,
                              FFCONV_BORDER_WRAP, 1));
  };
  std::vector<std::string> effects;
  for (const double floor_db : kFloors) {
    plans.push_back(picture_plan(kernel, floor_db));
    std::vector<float> out(pixels.size());
    apply(plans.size() - 1, pixels.data(), out.data(), photo.width, photo.height);
    double worst = 0;
    for (std::size_t i = 0; i < out.size(); ++i)
      worst = std::max(worst, std::abs(out[i] - exact.values[i]));
    effects.push_back(fixed(worst, 2));
  }
  constexpr int kSide = 2048;
  Noise in(kSide * kSide), out(kSide * kSide);
  return with_gains(effects, [&](std::size_t i) {
    return 1 / best_seconds([&] { apply(i, in.data(), out.data(), kSide, kSide); }, kTurnSeconds);
  });
}

void print_floors(const std::string& title,
                  const std::vector<std::pair<std::string, FloorCells>>& filters) {
  std::vector<std::string> headings = {"floor, dB"};
  for (const auto& filter : filters) headings.insert(headings.end(), {filter.first, "gain"});
  const Table table(title, headings);
  for (std::size_t i = 0; i < std::size(kFloors); ++i) {
    std::vector<std::string> cells = {kFloors[i] == kExact ? "exact" : fixed(kFloors[i], 0)};
    for (const auto& filter : filters)
      cells.insert(cells.end(), filter.second[i].begin(), filter.second[i].end());
    table.print(cells);
  }
}

}  // namespace

void compare_floors(const Recordings& recordings) {
  const Grid speech = recordings.spoken_words();
  print_floors("SNR on speech in dB, and the gain in speed over exact filtering",
               {{"low-pass", floors_on_speech(speech, kaiser_band(1200, 0, 0.01))},
                {"band-pass", floors_on_speech(speech, kaiser_band(901, 0.10, 0.12))},
                {"cabinet", floors_on_speech(speech, recordings.cabinet())},
                {"hall", floors_on_speech(speech, recordings.hall().front())}});
  const Grid photo = recordings.green_of_photo();
  print_floors(
      "The largest error in steps of an 8-bit pixel, and the gain in speed over exact filtering",
      {{"gaussian",
        floors_on_photo(photo, family_filter({.family = "gaussian", .width = 101, .dims = 2}))},
       {"disk",
        floors_on_photo(photo, family_filter({.family = "disk", .shape = {.radius = 30}}))}});
}

}  // namespace ff::bench
