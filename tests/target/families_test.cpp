#include "target/families.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <numeric>

#include "base/error.h"
#include "target/read/sample_rate.h"

namespace ff {
namespace {

using doctest::Approx;
using std::numbers::pi;

Grid taps_of(const FamilyArguments& arguments) { return family_taps(family_target(arguments)); }

double sum(const Grid& taps) {
  return std::accumulate(taps.values.begin(), taps.values.end(), 0.0);
}

// The frequency is in cycles per sample.
double gain_db(const Grid& taps, double frequency) {
  std::complex<double> response = 0;
  for (int i = 0; i < taps.width; ++i)
    response += taps.values[i] * std::polar(1.0, 2 * pi * frequency * i);
  return 20 * std::log10(std::abs(response));
}

TEST_CASE("gaussian, lanczos and gabor follow their formulas") {
  const Grid bell = taps_of({"gaussian", 101});
  CHECK(sum(bell) == Approx(1));
  CHECK(bell.at(60, 0) / bell.at(50, 0) == Approx(std::exp(-0.5 / 1.01 / 1.01)));
  CHECK(taps_of({"gaussian", 4, 1, 1e-3}).values == std::vector{0.0, 0.5, 0.5, 0.0});
  CHECK(taps_of({"gaussian", 1}).values == std::vector{1.0});

  const Grid lanczos = taps_of({"lanczos", 13});
  CHECK(sum(lanczos) == Approx(1));
  CHECK(lanczos.at(9, 0) / lanczos.at(6, 0) == Approx(-2 / (3 * pi) * 2 / pi));

  const Grid gabor = taps_of({"gabor", 31}), blur = taps_of({"gaussian", 31, 2});
  CHECK(gabor.at(15, 17) / blur.at(15, 17) == Approx(2));
  CHECK(gabor.at(17, 15) / blur.at(17, 15) == Approx(-2));
}

TEST_CASE("lowpass is the windowed inverse DFT of a disk") {
  for (const int size : {13, 14}) {
    const double middle = (size - 1) / 2.0;
    const int zero = size / 2;
    const auto window = [&](int i) {
      return 0.42 - 0.5 * std::cos(pi * i / middle) + 0.08 * std::cos(2 * pi * i / middle);
    };
    const auto tap = [&](int x, int y) {
      double value = 0;
      for (int u = 0; u < size; ++u) {
        for (int v = 0; v < size; ++v) {
          if (std::hypot(u - middle, v - middle) > 4) continue;
          value += std::cos(2 * pi * ((u - zero) * (x - zero) + (v - zero) * (y - zero)) / size);
        }
      }
      return value * window(x) * window(y);
    };
    const Grid taps = taps_of({"lowpass", size});
    CHECK(sum(taps) == Approx(1));
    CHECK(taps.at(4, 9) / taps.at(6, 6) == Approx(tap(4, 9) / tap(6, 6)).epsilon(1e-10));
  }
}

TEST_CASE("telephone passes 300 to 3400 Hz at any rate") {
  CHECK(taps_of({"telephone"}).width == 8001);
  for (const double rate : {44100, 48000}) {
    const Grid taps = taps_of({.family = "telephone", .sample_rate = rate});
    // The noise moves the gain by about a decibel.
    const auto is_near = [&](double hertz, double db) {
      return std::abs(gain_db(taps, hertz / rate) - db) < 2.5;
    };
    CHECK(is_near(1000, 0));
    CHECK(is_near(300, -3));
    CHECK(is_near(3400, -3));
    CHECK(is_near(150, -24));
  }
}

Grid shape_taps(const char* family, const ShapeArguments& shape, std::optional<int> width = {}) {
  return taps_of({.family = family, .width = width, .shape = shape});
}

// Compares each tap with the share of 64 by 64 points in its pixel that lie inside; y points up.
template <class Inside>
void check_coverage(const Grid& taps, double area, const Inside& is_inside) {
  constexpr int kPoints = 64;
  const auto place = [&](int i) { return (i + 0.5) / kPoints - taps.width / 2.0; };
  std::vector<double> errors = taps.values;
  for (double& error : errors) error *= area;
  for (int j = 0; j < taps.height * kPoints; ++j) {
    for (int i = 0; i < taps.width * kPoints; ++i) {
      if (is_inside(place(i), -place(j)))
        errors[j / kPoints * taps.width + i / kPoints] -= 1.0 / kPoints / kPoints;
    }
  }
  CHECK(sum(taps) == Approx(1));
  CHECK(std::ranges::max(errors) < 0.01);
  CHECK(std::ranges::min(errors) > -0.01);
}

TEST_CASE("disk, polygon and motion weigh each pixel by the area that they cover") {
  for (const int width : {7, 8}) {
    const Grid disk = shape_taps("disk", {.radius = 3.3}, width);
    check_coverage(disk, pi * 3.3 * 3.3, [](double x, double y) { return std::hypot(x, y) < 3.3; });
    CHECK(disk.at(3, 3) == Approx(1 / (pi * 3.3 * 3.3)).epsilon(1e-12));
    // One corner points up, so the triangle stands on a side.
    check_coverage(
        shape_taps("polygon", {.radius = 3, .angle = 90, .sides = 3}, width), 27 * std::sqrt(3) / 4,
        [](double x, double y) { return y > -1.5 && y < 3 - std::sqrt(3) * std::abs(x); });
    check_coverage(shape_taps("motion", {.length = 6, .angle = 30}, width), 6,
                   [](double x, double y) {
                     return std::abs(x * std::sqrt(0.75) + y / 2) < 3 &&
                            std::abs(y * std::sqrt(0.75) - x / 2) < 0.5;
                   });
  }
  CHECK(shape_taps("disk", {}, 1).values == std::vector{1.0});
  CHECK(shape_taps("disk", {.radius = 60}).width == 121);
  CHECK(shape_taps("polygon", {}, 41).at(20, 20) == Approx(1 / (1.5 * std::sqrt(3) * 20.5 * 20.5)));
  CHECK(shape_taps("motion", {.length = 2}).values ==
        std::vector{0.0, 0.0, 0.0, 0.25, 0.5, 0.25, 0.0, 0.0, 0.0});
  CHECK_THROWS_AS(shape_taps("disk", {.radius = 4}, 7), UsageError);
  CHECK_THROWS_AS(shape_taps("disk", {.sides = 4}, 7), UsageError);
  CHECK_THROWS_AS(shape_taps("polygon", {.sides = 2}, 7), UsageError);
  CHECK_THROWS_AS(shape_taps("motion", {.length = 0}), UsageError);
}

TEST_CASE("arguments that do not suit a family are wrong usage") {
  for (const FamilyArguments& arguments : std::vector<FamilyArguments>{{"gaussian"},
                                                                       {"gaussian", 5000, 2},
                                                                       {"gaussian", 5, 1, 0.0},
                                                                       {"lanczos", 5, 2},
                                                                       {"lanczos", 5, 1, 1.0},
                                                                       {"gabor", 1}}) {
    CHECK_THROWS_AS(family_target(arguments), UsageError);
  }
}

TEST_CASE("a change of rate keeps the gain, also of a response that starts at full level") {
  for (const double rate : {22050, 48000, 96000}) {
    const std::vector<Grid> before = {{3, 1, {1, 0.5, -0.25}}, {3, 1, {0, 0, 2}}};
    std::vector<Grid> after = before;
    convert_rate(after, 44100, rate);
    CHECK(after[0].width == after[1].width);
    for (const double hertz : {0, 1000, 8000}) {
      for (const int channel : {0, 1}) {
        CHECK(std::abs(gain_db(after[channel], hertz / rate) -
                       gain_db(before[channel], hertz / 44100)) < 0.05);
      }
    }
  }
}

TEST_CASE("a change of rate keeps the timing of a response that starts softly") {
  std::vector<Grid> channels = {taps_of({"gaussian", 101})};
  convert_rate(channels, 24000, 48000);
  CHECK(channels[0].width == 202);
  CHECK(channels[0].at(100, 0) == Approx(taps_of({"gaussian", 101}).at(50, 0) / 2));
}

}  // namespace
}  // namespace ff
