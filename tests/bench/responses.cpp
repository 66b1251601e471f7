#include "bench/responses.h"

#include <mysofa.h>

#include <cmath>
#include <memory>
#include <numbers>
#include <random>
#include <set>

#include "base/error.h"
#include "base/files.h"
#include "media/picture_kernel.h"
#include "target/read/file_taps.h"

namespace ff::bench {
namespace {

std::vector<Grid> channels_of(const std::filesystem::path& file) {
  return read_taps(read_file(file, limits::kTargetFileBytes)).channels;
}

}  // namespace

std::vector<Grid> Recordings::cabinets() const {
  std::error_code failure;
  const std::filesystem::directory_iterator folder(guitarix / "amps", failure);
  const std::set<std::filesystem::path> files(begin(folder), end(folder));
  if (files.empty()) throw Error("there are no responses in " + (guitarix / "amps").string());
  std::vector<Grid> responses;
  responses.reserve(files.size());
  for (const auto& file : files) responses.push_back(channels_of(file).front());
  return responses;
}

Grid Recordings::cabinet() const {
  return channels_of(guitarix / "amps/Engl Retro Tube.wav").front();
}

std::vector<Grid> Recordings::hall() const { return channels_of(guitarix / "greathall.wav"); }

std::vector<Grid> Recordings::kemar_ears() const {
  int status = 0;
  const std::unique_ptr<MYSOFA_HRTF, decltype(&mysofa_free)> set(
      mysofa_load(kemar.c_str(), &status), mysofa_free);
  if (!set) throw Error("cannot read the SOFA file " + kemar.string());
  std::vector<Grid> responses(set->M * set->R);
  for (std::size_t i = 0; i < responses.size(); ++i) {
    const float* taps = set->DataIR.values + i * set->N;
    responses[i] = {int(set->N), 1, {taps, taps + set->N}};
  }
  return responses;
}

Grid Recordings::spoken_words() const { return channels_of(speech).front(); }

Grid Recordings::green_of_photo() const {
  return decode_picture_kernel(read_file(photo, limits::kTargetFileBytes), {}).channels.at(1);
}

Grid family_filter(const FamilyArguments& arguments) {
  return family_taps(family_target(arguments));
}

Grid kaiser_band(int width, double low, double high) {
  constexpr double kBeta = 8;  // side lobes near -80 dB
  const auto lowpass = [](double cutoff, double x) {
    return x == 0 ? 2 * cutoff
                  : std::sin(2 * std::numbers::pi * cutoff * x) / (std::numbers::pi * x);
  };
  const double half = (width - 1) / 2.0;
  Grid filter = {width, 1, std::vector<double>(width)};
  for (int i = 0; i < width; ++i) {
    const double x = i - half;
    const double window = std::cyl_bessel_i(0, kBeta * std::sqrt(1 - x * x / (half * half))) /
                          std::cyl_bessel_i(0, kBeta);
    filter.values[i] = (lowpass(high, x) - lowpass(low, x)) * window;
  }
  return filter;
}

Grid noise_filter(int width, double decay_db) {
  std::mt19937 random(width);
  Grid filter = {width, 1, std::vector<double>(width)};
  for (int i = 0; i < width; ++i) {
    filter.values[i] =
        (double(random()) * 0x1p-32 - 0.5) * std::pow(10, -decay_db / 20 * i / width);
  }
  return filter;
}

}  // namespace ff::bench
