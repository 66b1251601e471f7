// The caller's two images. Nothing here depends on the vector width.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/image/border.h"

namespace ff::kernels {

enum PixelType : int { kUint8 = 0, kUint16 = 1, kFloat = 2 };

enum Status : int {
  kDone = 0,
  kNullPointer = 1,
  kBadSize = 2,
  kBadStride = 3,
  kBadBorder = 4,
  kOverlap = 5,
  kNoMemory = 6,
  kBadArgument = 7,
};

struct Frame {
  const void* in;
  std::ptrdiff_t in_stride;  // in bytes
  void* out;
  std::ptrdiff_t out_stride;
  int width, height, channels, type, border;

  std::ptrdiff_t pixel_bytes() const { return type == kFloat ? 4 : type + 1; }
  std::ptrdiff_t row_bytes() const { return pixel_bytes() * width * channels; }
  // A smaller output is better left in the caches for whoever uses it next.
  bool is_large() const { return row_bytes() * height >= 4 << 20; }
  const void* in_row(int y) const { return static_cast<const char*>(in) + y * in_stride; }
  void* out_row(int y) const { return static_cast<char*>(out) + y * out_stride; }

  Status check() const {
    constexpr int kLongest = 1 << 28;
    if (in == nullptr || out == nullptr) return kNullPointer;
    if (width < 1 || height < 1 || width > kLongest || height > kLongest) return kBadSize;
    if (channels < 1 || channels > 4 || type < kUint8 || type > kFloat) return kBadArgument;
    if (!suits(in, in_stride) || !suits(out, out_stride)) return kBadStride;
    return border >= kBorderZero && border <= kBorderSymmetric ? kDone : kBadBorder;
  }

  bool overlaps() const {
    const auto lowest = [&](const void* image, std::ptrdiff_t stride) {
      return reinterpret_cast<std::uintptr_t>(image) + (stride < 0 ? stride * (height - 1) : 0);
    };
    const auto bytes = [&](std::ptrdiff_t stride) {
      return (stride < 0 ? -stride : stride) * (height - 1) + row_bytes();
    };
    const std::uintptr_t from = lowest(in, in_stride), to = lowest(out, out_stride);
    return from < to + bytes(out_stride) && to < from + bytes(in_stride);
  }

 private:
  bool suits(const void* image, std::ptrdiff_t stride) const {
    const std::ptrdiff_t most = PTRDIFF_MAX / 2 / height;
    if (stride < -most || stride > most || (stride < 0 ? -stride : stride) < row_bytes())
      return false;
    return (reinterpret_cast<std::uintptr_t>(image) | stride) % pixel_bytes() == 0;
  }
};

}  // namespace ff::kernels
