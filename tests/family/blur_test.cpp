// The blur library, against the sampled Gaussian in double precision.
#include <doctest/doctest.h>
#include <ffblur.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <random>
#include <vector>

#include "support/lanes.h"

namespace {

enum Border { kZero, kEdge, kMirror, kWrap, kSymmetric };

struct Picture {
  int width, height, channels;
  std::vector<double> values = std::vector<double>(std::size_t(width) * height * channels);
};

int source_of(int index, int size, int border) {
  if (border == kZero) return index >= 0 && index < size ? index : -1;
  if (border == kEdge || size == 1) return std::clamp(index, 0, size - 1);
  const int period = border == kWrap ? size : border == kMirror ? 2 * size - 2 : 2 * size;
  index = (index % period + period) % period;
  return index < size ? index : period - index - (border == kSymmetric ? 1 : 0);
}

// The weight of each input for one output, along one axis.
std::vector<double> exact_weights(int output, int size, double sigma, int border) {
  const int reach = int(std::ceil(5 * sigma));
  std::vector<double> weights(size);
  double sum = 0;
  for (int x = -reach; x <= reach; ++x) {
    const double tap = x == 0 ? 1 : std::exp(-0.5 * x * x / sigma / sigma);
    const int source = source_of(output + x, size, border);
    if (source >= 0) weights[source] += tap;
    sum += tap;
  }
  for (double& weight : weights) weight /= sum;
  return weights;
}

// Blurs the rows, and transposes.
Picture exact_pass(const Picture& in, double sigma, int border) {
  Picture out = {in.height, in.width, in.channels};
  for (int x = 0; x < in.width; ++x) {
    const std::vector<double> weights = exact_weights(x, in.width, sigma, border);
    const double* weight = weights.data();
    double* sums = &out.values[std::size_t(x) * in.height * in.channels];
    for (int i = 0; i < in.height * in.channels; ++i) {
      const double* row = &in.values[i / in.channels * in.width * in.channels + i % in.channels];
      for (std::ptrdiff_t j = 0; j < in.width; ++j) sums[i] += weight[j] * row[j * in.channels];
    }
  }
  return out;
}

template <class Pixel>
std::vector<Pixel> blurred(const Picture& picture, float sigma_x, float sigma_y, int border,
                           bool in_place = false, int threads = 1) {
  std::vector<Pixel> in(picture.values.begin(), picture.values.end()), out(in.size());
  const std::ptrdiff_t stride = sizeof(Pixel) * picture.width * picture.channels;
  REQUIRE(ffblur(in.data(), stride, in_place ? in.data() : out.data(), stride, picture.width,
                 picture.height, picture.channels, int(sizeof(Pixel) / 2), sigma_x, sigma_y, border,
                 threads) == 0);
  return in_place ? in : out;
}

Picture noise(int width, int height, int channels, std::mt19937& random) {
  Picture picture = {width, height, channels};
  for (double& value : picture.values) value = double(random() % 256);
  return picture;
}

}  // namespace

// The blur of an identity matrix holds every weight, so this covers the worst of all pictures.
TEST_CASE("along each axis, the blur's weights keep the error bounds at every sigma") {
  int turn = 0;
  for (float sigma = 0.2F; sigma < 3000; sigma *= 1.07F, ++turn) {
    const int size = 40 + turn + int(std::min(2 * sigma, 200.0F)), border = turn % 5;
    Picture identity = {size, size, 1};
    for (int i = 0; i < size; ++i) identity.values[i * size + i] = 1;
    const std::vector<float> across = blurred<float>(identity, sigma, 0, border);
    const std::vector<float> down = blurred<float>(identity, 0, sigma, border);
    double energy = 0, squares = 0, worst = 0, difference = 0;
    for (int output = turn % 7; output < size; output += output + 7 < size ? 7 : 1) {
      const std::vector<double> exact = exact_weights(output, size, sigma, border);
      double sum = 0;
      for (int input = 0; input < size; ++input) {
        const double weight = down[output * size + input], error = weight - exact[input];
        energy += exact[input] * exact[input];
        squares += error * error;
        sum += std::abs(error);
        difference = std::max(difference, std::abs(weight - across[input * size + output]));
      }
      worst = std::max(worst, sum);
    }
    CAPTURE(sigma);
    CAPTURE(border);
    CHECK(10 * std::log10(energy / squares) > 53.1);
    CHECK(worst < 1.0 / 255);
    CHECK(difference < 1e-6);
  }
}

TEST_CASE("the blur suits every size, type and number of channels") {
  ff::test::at_every_width([](int lanes) {
    std::mt19937 random(lanes);
    const auto any_sigma = [&] {
      return random() % 8 == 0 ? 0 : 0.3F * std::pow(1.01F, float(random() % 780));
    };
    for (int turn = 0; turn < 100; ++turn) {
      const auto any_size = [&] { return 1 + int(random() % (random() % 3 == 0 ? 5 : 70)); };
      // On a small picture every wide blur folds, so some get one long side.
      const int longest = turn % 8 == 7 ? 740 : 0;
      const int width = longest == 0 ? any_size() : turn % 16 == 7 ? longest : 2;
      const int height = longest == 0 ? any_size() : longest + 2 - width, border = turn % 5;
      const Picture picture = noise(width, height, 1 + turn / 4 % 4, random);
      const float sigma_x = any_sigma(), sigma_y = any_sigma();
      const Picture exact = exact_pass(exact_pass(picture, sigma_x, border), sigma_y, border);
      const auto bytes = blurred<std::uint8_t>(picture, sigma_x, sigma_y, border);
      const auto words = blurred<std::uint16_t>(picture, sigma_x, sigma_y, border, true);
      const auto floats = blurred<float>(picture, sigma_x, sigma_y, border);
      double off = 0, rounding = 0, byte_off = 0, byte_rounding = 0;
      for (std::size_t i = 0; i < floats.size(); ++i) {
        off = std::max(std::abs(floats[i] - exact.values[i]), off);
        rounding = std::max(std::abs(double(words[i]) - floats[i]), rounding);
        byte_off = std::max(std::abs(bytes[i] - exact.values[i]), byte_off);
        byte_rounding = std::max(std::abs(double(bytes[i]) - floats[i]), byte_rounding);
      }
      INFO(width, " by ", height, ", sigma ", sigma_x, " by ", sigma_y, ", turn ", turn);
      CHECK(off < 0.5);
      CHECK(rounding < 0.501);
      CHECK(byte_off < 1);
      // Narrow blurs of bytes have taps of their own.
      if (std::max(sigma_x, sigma_y) > 3.7F) CHECK(byte_rounding < 0.501);
    }
  });
}

TEST_CASE("a flat picture stays flat") {
  Picture flat = {150, 70, 1};
  std::ranges::fill(flat.values, 65534);
  int turn = 0;
  for (float sigma = 0.2F; std::isfinite(sigma); sigma *= sigma < 1000 ? 1.2F : 1e4F) {
    CAPTURE(sigma);
    const auto out = blurred<std::uint16_t>(flat, sigma, sigma, kEdge + turn++ % 4);
    CHECK(std::ranges::count(out, 65534) == std::ssize(out));
  }
  for (int level = 0; level < 256; ++level) {
    std::ranges::fill(flat.values, level);
    const float sigma = 0.27F + float(level % 32) / 12;
    CHECK(std::ranges::count(blurred<std::uint8_t>(flat, sigma, sigma, kMirror), level) ==
          150 * 70);
  }
}

TEST_CASE("a flat picture of floats stays exactly flat, in each channel") {
  constexpr float kLevels[] = {0.1F, -12345.678F, 3.4e38F, 1.3e-37F};
  int turn = 0;
  for (float sigma = 0.2F; std::isfinite(sigma); sigma *= sigma < 1000 ? 1.1F : 1e4F, ++turn) {
    Picture flat = {turn % 5 == 0 ? 3 : 83, 41, 1 + turn % 4};
    for (std::size_t i = 0; i < flat.values.size(); ++i)
      flat.values[i] = kLevels[(i % flat.channels + turn / 4) % 4];
    const std::vector<float> same(flat.values.begin(), flat.values.end());
    CAPTURE(sigma);
    CHECK(blurred<float>(flat, sigma, sigma, kEdge + turn % 3) == same);
    CHECK(blurred<float>(flat, 60 / sigma, sigma, kEdge + turn % 3) == same);
  }
}

TEST_CASE("huge values, infinities and NaN change nothing far away") {
  for (float sigma = 0.3F; sigma < 900; sigma *= 1.2F) {
    const int reach = int(9 * sigma) + 2, size = reach + 40;
    for (const double wild : {1e38, double(INFINITY), double(NAN)}) {
      for (Picture picture : {Picture{size, 2, 1}, Picture{2, size, 1}}) {
        std::ranges::fill(picture.values, 0.7F);
        picture.values[0] = wild;
        const std::vector<float> out = blurred<float>(picture, sigma, sigma, kEdge);
        INFO("sigma ", sigma, ", ", wild, ", width ", picture.width);
        CHECK(!(out[0] < 1e30));
        CHECK(std::count(out.end() - 40, out.end(), 0.7F) == 40);
      }
    }
  }
}

TEST_CASE("the blur leaves the caller's denormals alone") {
  for (const float sigma : {1.0F, 9.0F, 200.0F, 900.0F}) {
    blurred<float>({20, 20, 1}, sigma, sigma, kMirror);
    const volatile float tiny = 1e-37F;
    CHECK(tiny / 1000 > 0);
  }
}

TEST_CASE("threads and overlap do not change the blur") {
  std::mt19937 random(2);
  const Picture picture = noise(701, 251, 3, random);  // large enough for a second thread
  for (const float sigma : {0.0F, 1.0F, 3.0F, 9.0F, 30.0F, 200.0F, 900.0F}) {
    CHECK(blurred<float>(picture, sigma, sigma, kMirror, true, 3) ==
          blurred<float>(picture, sigma, sigma, kMirror));
    CHECK(blurred<std::uint8_t>(picture, sigma, sigma, kMirror, true, 3) ==
          blurred<std::uint8_t>(picture, sigma, sigma, kMirror));
  }
}

TEST_CASE("sigma 0 copies, an endless one averages, and a bad one is refused") {
  std::vector<float> in = {1e-42F, INFINITY, 3, -4}, out(4);
  const auto blur = [&](float sigma_x, float sigma_y) {
    return ffblur(in.data(), 8, out.data(), 8, 2, 2, 1, 2, sigma_x, sigma_y, kWrap, 1);
  };
  CHECK(blur(0, 0) == 0);
  CHECK(out == in);
  for (const float bad : {-1.0F, -1e-30F, NAN}) {
    CHECK(blur(bad, 1) == 7);
    CHECK(blur(1, bad) == 7);
  }
  CHECK(out == in);
  in = {1, 2, 3, 6};
  CHECK(blur(INFINITY, INFINITY) == 0);
  for (const float value : out) CHECK(value == doctest::Approx(3));
}
