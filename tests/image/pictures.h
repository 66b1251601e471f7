// Kernels and pictures for the tests of ffconv_apply, and its result in double precision.
#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
#include <random>
#include <string>
#include <vector>

#include "conv/ffconv.h"

namespace ff::test::image {

using Random = std::mt19937;

inline int between(Random& random, int least, int most) {
  return least + int(random() % unsigned(most - least + 1));
}
inline double signed_unit(Random& random) { return double(random()) / 2147483648.0 - 1; }

struct Taps {
  // tap(x, y) counts from the middle.
  Taps(int columns, int rows, const std::function<double(double, double)>& tap)
      : width(columns), height(rows) {
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x)
        values.push_back(float(tap(x - (width - 1) / 2.0, y - (height - 1) / 2.0)));
    }
  }

  // So that the magnitudes add up to 1.
  Taps normalized() && {
    double sum = 0;
    for (const float value : values) sum += std::abs(value);
    for (float& value : values) value = sum > 0 ? float(value / sum) : 0;
    return std::move(*this);
  }

  int width, height;
  std::vector<float> values;
};

class ImagePlan {
 public:
  ImagePlan(const Taps& taps, double min_snr_db) {
    REQUIRE(ffconv_plan_2d(&plan_, taps.values.data(), taps.width, taps.height, min_snr_db) == 0);
  }
  ImagePlan(const ImagePlan&) = delete;
  ~ImagePlan() { ffconv_plan_destroy(plan_); }

  const ffconv_plan* get() const { return plan_; }
  std::string structure() const { return ffconv_structure(plan_); }

 private:
  ffconv_plan* plan_ = nullptr;
};

// Its memory ends with its last pixel, so that the sanitizers see every step beyond.
struct Picture {
  Picture(int columns, int rows, int planes = 1, int pixel_type = FFCONV_FLOAT, int gap = 0)
      : width(columns),
        height(rows),
        channels(planes),
        type(pixel_type),
        stride((width * channels + gap) * pixel_bytes()),
        bytes(stride * height - gap * pixel_bytes(), kUntouched) {}

  static constexpr unsigned char kUntouched = 0x5a;

  std::ptrdiff_t pixel_bytes() const { return type == FFCONV_FLOAT ? 4 : type + 1; }
  double brightest() const { return type == FFCONV_FLOAT ? 1 : type == FFCONV_UINT8 ? 255 : 65535; }
  std::ptrdiff_t place(int x, int y, int c) const {
    return (is_upside_down ? height - 1 - y : y) * stride + (x * channels + c) * pixel_bytes();
  }

  double at(int x, int y, int c = 0) const {
    const void* pixel = bytes.data() + place(x, y, c);
    if (type == FFCONV_FLOAT) return *static_cast<const float*>(pixel);
    return type == FFCONV_UINT8 ? *static_cast<const std::uint8_t*>(pixel)
                                : *static_cast<const std::uint16_t*>(pixel);
  }
  void set(int x, int y, int c, double value) {
    void* pixel = bytes.data() + place(x, y, c);
    if (type == FFCONV_FLOAT) *static_cast<float*>(pixel) = float(value);
    if (type == FFCONV_UINT8) *static_cast<std::uint8_t*>(pixel) = std::uint8_t(value);
    if (type == FFCONV_UINT16) *static_cast<std::uint16_t*>(pixel) = std::uint16_t(value);
  }

  template <class Visit>
  void for_each(const Visit& visit) const {
    for (int y = 0; y < height; ++y) {
      for (int i = 0; i < width * channels; ++i) visit(i / channels, y, i % channels);
    }
  }

  double clamped(double value) const {
    return type == FFCONV_FLOAT ? value : std::clamp(value, 0.0, brightest());
  }

  // A column, a row and a channel. Half of these are at an edge.
  std::array<int, 3> probe(Random& random) const {
    const auto within = [&](int size) {
      return std::clamp(between(random, -size / 4, size * 5 / 4), 0, size - 1);
    };
    return {within(width), within(height), between(random, 0, channels - 1)};
  }

  // Floats have a mean of zero.
  void fill(Random& random) {
    for_each([&](int x, int y, int c) {
      set(x, y, c,
          type == FFCONV_FLOAT ? signed_unit(random) : between(random, 0, int(brightest())));
    });
  }

  void filter_into(Picture& out, const ImagePlan& plan, int border, int threads = 1) const {
    REQUIRE(ffconv_apply(plan.get(), bytes.data() + place(0, 0, 0),
                         is_upside_down ? -stride : stride, out.bytes.data() + out.place(0, 0, 0),
                         out.is_upside_down ? -out.stride : out.stride, width, height, channels,
                         type, border, threads) == 0);
  }
  Picture filtered(const ImagePlan& plan, int border, int threads = 1) const {
    Picture out(width, height, channels, type);
    filter_into(out, plan, border, threads);
    return out;
  }

  int width, height, channels, type;
  std::ptrdiff_t stride;
  std::vector<unsigned char> bytes;
  bool is_upside_down = false;
};

// Small, narrow, or long enough for several strips or slabs.
inline Picture any_picture(Random& random) {
  const int shape = between(random, 0, 7);
  const int width =
      shape == 0 ? between(random, 700, 4300) : between(random, 1, shape < 3 ? 4 : 150);
  const int height =
      shape == 1 ? between(random, 300, 900) : between(random, 1, shape < 4 ? 5 : 70);
  Picture picture(width, height, between(random, 1, 4), between(random, 0, 2),
                  between(random, 0, 3));
  picture.is_upside_down = between(random, 0, 3) == 0;
  picture.fill(random);
  return picture;
}

// By reflecting or stepping until the index is inside; -1 for a zero.
inline int source_index(int index, int size, int border) {
  while (index < 0 || index >= size) {
    if (border == FFCONV_BORDER_ZERO) return -1;
    if (border == FFCONV_BORDER_REPEAT || size == 1) return index < 0 ? 0 : size - 1;
    const int repeated = border == FFCONV_BORDER_SYMMETRIC ? 1 : 0;
    if (border == FFCONV_BORDER_WRAP) {
      index += index < 0 ? size : -size;
    } else {
      index = index < 0 ? -index - repeated : 2 * size - 2 + repeated - index;
    }
  }
  return index;
}

inline double convolved_at(const Picture& in, const Taps& taps, int border, int x, int y,
                           int c = 0) {
  std::vector<int> columns(taps.width);
  for (int i = 0; i < taps.width; ++i)
    columns[i] = source_index(x + (taps.width - 1) / 2 - i, in.width, border);
  double sum = 0;
  const float* tap = taps.values.data();
  for (int j = 0; j < taps.height; ++j, tap += taps.width) {
    const int row = source_index(y + (taps.height - 1) / 2 - j, in.height, border);
    for (int i = 0; row >= 0 && i < taps.width; ++i)
      sum += columns[i] < 0 ? 0 : tap[i] * in.at(columns[i], row, c);
  }
  return sum;
}

}  // namespace ff::test::image
