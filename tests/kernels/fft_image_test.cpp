#include "kernels/image/fft_image.h"

#include <doctest/doctest.h>

#include <cmath>
#include <random>
#include <thread>
#include <vector>

namespace ff::kernels {
namespace {

std::vector<int> indices_from_minus_5(int size, int border) {
  std::vector<int> indices;
  for (int index = -5; index < 7; ++index) indices.push_back(border_index(index, size, border));
  return indices;
}

TEST_CASE("borders continue an image as far as they are asked to") {
  using List = std::vector<int>;
  CHECK(indices_from_minus_5(3, kBorderZero) == List{-1, -1, -1, -1, -1, 0, 1, 2, -1, -1, -1, -1});
  CHECK(indices_from_minus_5(3, kBorderRepeat) == List{0, 0, 0, 0, 0, 0, 1, 2, 2, 2, 2, 2});
  CHECK(indices_from_minus_5(3, kBorderMirror) == List{1, 0, 1, 2, 1, 0, 1, 2, 1, 0, 1, 2});
  CHECK(indices_from_minus_5(3, kBorderWrap) == List{1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0});
  CHECK(indices_from_minus_5(3, kBorderSymmetric) == List{1, 2, 2, 1, 0, 0, 1, 2, 2, 1, 0, 0});
  CHECK(indices_from_minus_5(1, kBorderMirror) == List(12, 0));
}

struct ImageCase {
  int kernel_width, kernel_height, size, width, height;
};

double direct_sum(const ImageCase& c, const std::vector<float>& taps, const std::vector<float>& in,
                  int border, int x, int y) {
  double sum = 0;
  for (int j = 0; j < c.kernel_height; ++j) {
    for (int i = 0; i < c.kernel_width; ++i) {
      const int column = border_index(x + (c.kernel_width - 1) / 2 - i, c.width, border);
      const int row = border_index(y + (c.kernel_height - 1) / 2 - j, c.height, border);
      if (column >= 0 && row >= 0) sum += taps[j * c.kernel_width + i] * in[row * c.width + column];
    }
  }
  return sum;
}

TEST_CASE("the tiled FFT equals the direct sum, from two threads at once") {
  std::mt19937 random(1);
  std::uniform_real_distribution<float> uniform(-1, 1);
  for (const ImageCase c :
       {ImageCase{1, 1, 2, 1, 1}, ImageCase{21, 8, 32, 3, 2}, ImageCase{4, 7, 16, 61, 33},
        ImageCase{5, 5, 16, 70, 9}, ImageCase{6, 3, 6, 11, 10}, ImageCase{9, 2, 16, 1, 40}}) {
    std::vector<float> taps(c.kernel_width * c.kernel_height), in(c.width * c.height);
    for (float& tap : taps) tap = uniform(random);
    for (float& pixel : in) pixel = uniform(random);
    for (int border = 0; border <= kBorderSymmetric; ++border) {
      const int stride = c.width + 1;
      std::vector<float> out(stride * c.height, 7);
      const auto rows = [&](int first, int end) {
        return fft_filter_rows(taps.data(), c.kernel_width, c.kernel_height, c.size, in.data(),
                               c.width, out.data(), stride, c.width, c.height, border, first, end);
      };
      std::jthread upper([&] { CHECK(rows(0, c.height / 3) == 0); });
      CHECK(rows(c.height / 3, c.height) == 0);
      upper.join();
      int wrong = 0;
      for (int y = 0; y < c.height; ++y) {
        for (int x = 0; x <= c.width; ++x) {
          const double expected = x == c.width ? 7 : direct_sum(c, taps, in, border, x, y);
          if (!(std::abs(out[y * stride + x] - expected) < 2e-5)) ++wrong;
        }
      }
      CHECK_MESSAGE(wrong == 0, c.width, "x", c.height, ", border ", border);
    }
  }
}

}  // namespace
}  // namespace ff::kernels
