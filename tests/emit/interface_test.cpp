#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "design/interpreter.h"
#include "design/tiir.h"
#include "emit/harness.h"
#include "measure/compiled.h"
#include "support/random_tree.h"

using namespace ff;

namespace {

// The error's power over the last samples of a stream that repeats `noise`.
double error_power(const std::vector<double>& taps, const std::vector<float>& noise,
                   const std::vector<float>& out) {
  double power = 0;
  for (std::size_t n = noise.size() - 2000; n < noise.size(); ++n) {
    double exact = 0;
    for (std::size_t j = 0; j < taps.size(); ++j) exact += taps[j] * noise[n - j];
    power += std::pow(out[n] - exact, 2) / 2000;
  }
  return power;
}

Node blur_at_lower_rate(int factor) {
  const Node blur =
      Cascade{{Fir{Axis::x, 0, 3, {0.25, 0.5, 0.25}}, Fir{Axis::y, 0, 2, {0.75, 0.25}}}};
  return Resample{Axis::y, 0, factor, Tower{3}, Tower{2}, blur};
}

// Decimates by 8 with a symmetric bell.
Node blur_behind_bell(int depth) {
  FreeFilter bell = {8 * depth, {}};
  for (int j = 0; j < bell.width; ++j)
    bell.taps.push_back((j + 1) * (bell.width - j) * 6 / std::pow(bell.width, 3));
  Node tree = blur_at_lower_rate(8);
  tree.as<Resample>()->prefilter = bell;
  return tree;
}

// The largest error on a picture that is written upside down. Both pictures begin at an odd place.
double large_image_error(const Node& tree, int width, const std::string& target) {
  const Image image(compile_design(tree, {2, 3, 1}, {.flags = split_words("-O3 " + target)}));
  constexpr int kHeight = 1083;
  std::mt19937 random(width);
  const Patch input = {{width, kHeight, test::random_values(random, width * kHeight)}, -1, 0};
  std::vector<float> in(1), out(input.grid.values.size() + 3);
  in.insert(in.end(), input.grid.values.begin(), input.grid.values.end());
  float* last_row = &out[std::size_t(kHeight - 1) * width + 3];
  REQUIRE(image.try_apply(&in[1], width, last_row, -width, width, kHeight, Image::kZero, 3) == 0);
  const Patch expected = interpret(tree, input);
  double error = 0;
  for (int y = 0; y < kHeight; ++y) {
    for (int x = 0; x < width; ++x)
      error = std::max(error, std::abs(last_row[x - y * width] - expected.at(x, y)));
  }
  return error;
}

}  // namespace

TEST_SUITE("compiled") {
  TEST_CASE("a tiir is as accurate after an hour as after a second, and falls silent") {
    constexpr int kSecond = 48000, kWidth = 1000;
    const double turn = 2 * std::cos(0.05);
    // A damped resonator, an undamped one and a running sum.
    const std::vector<Tiir::Coefficients> recursions = {
        {0.02, 0, 0.999 * turn, -0.998001}, {0.03, -0.015 * turn, turn, -1}, {0.03, 0, 1, 0}};
    std::mt19937 random(1);
    const std::vector<double> values = test::random_values(random, kSecond);
    const std::vector<float> noise(values.begin(), values.end()), silence(kSecond);
    for (const Tiir::Coefficients& recursion : recursions) {
      CAPTURE(recursion.a1);
      const Tiir tiir = {.width = kWidth, .coefficients = recursion};
      Stream stream(compile_design(tiir, {1, kWidth, 1}));
      std::vector<float> out(kSecond);
      double early = 0;
      for (int second = 0; second < 3600; ++second) {
        stream.process(noise.data(), out.data(), kSecond);
        if (second < 3) early = std::max(early, error_power(tiir_taps(tiir), noise, out));
      }
      CHECK(early < 1e-8);
      CHECK(error_power(tiir_taps(tiir), noise, out) < 4 * early);
      stream.process(silence.data(), out.data(), kSecond);
      CHECK(std::all_of(out.begin() + kWidth, out.end(),
                        [](float value) { return std::abs(value) < 2e-4; }));
      for (int second = 0; second < 4; ++second)
        stream.process(silence.data(), out.data(), kSecond);
      CHECK(out == silence);
    }
    volatile float smallest = 1e-38F;
    CHECK(smallest / 16 > 0);  // the caller's denormals still work
  }

  TEST_CASE("an image filter refuses bad arguments") {
    const CompiledFilter filter = compile_design(blur_at_lower_rate(4), {2, 3, 1});
    const Image image(filter);
    std::vector<float> a(64, 1), b(64);
    CHECK(image.try_apply(nullptr, 8, b.data(), 8, 8, 8, 0, 1) == 1);
    CHECK(image.try_apply(a.data(), 8, b.data(), 8, 0, 8, 0, 1) == 2);
    CHECK(image.try_apply(a.data(), 8, b.data(), 8, 8, -1, 0, 1) == 2);
    CHECK(image.try_apply(a.data(), 7, b.data(), 8, 8, 8, 0, 1) == 3);
    CHECK(image.try_apply(a.data(), 8, b.data(), PTRDIFF_MIN, 8, 8, 0, 1) == 3);
    CHECK(image.try_apply(a.data(), 8, b.data(), 8, 8, 8, 5, 1) == 4);
    CHECK(image.try_apply(a.data(), 8, b.data(), 8, 8, 8, 0, -1) == 7);
    const auto rows = filter.function<int(const float*, std::ptrdiff_t, float*, std::ptrdiff_t, int,
                                          int, int, int, int)>("apply_rows");
    CHECK(rows(a.data(), 8, a.data() + 8, 8, 8, 7, 0, 0, 1) == 5);
    CHECK(rows(a.data(), 8, b.data(), 8, 8, 8, 0, 0, 9) == 7);
    CHECK(b == std::vector<float>(64));
  }

  // Large enough for three threads and uncached stores. All widths but one have rows that are
  // aligned alike, which a factor of 8 or more writes in the loop that reads.
  TEST_CASE("an image filter takes large and upside-down images") {
    CHECK(large_image_error(blur_at_lower_rate(4), 1104, "-march=native") < 1e-6);
    CHECK(large_image_error(blur_at_lower_rate(16), 1101, "-march=native") < 1e-6);
    for (const std::string& target : test::wide_targets()) {
      CAPTURE(target);
      CHECK(large_image_error(blur_at_lower_rate(16), 1104, target) < 1e-6);
      CHECK(large_image_error(blur_behind_bell(3), 1104, target) < 1e-6);
      CHECK(large_image_error(blur_behind_bell(4), 1024, target) < 1e-6);
    }
  }
}
