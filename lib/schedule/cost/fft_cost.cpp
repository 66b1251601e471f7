#include "schedule/cost/fft_cost.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace ff {
namespace {

// Per point of FFTW's transforms there and back: a share for each level, and more for each doubling
// past the size that fits in the first-level cache.
double point_cost(double size, double per_level, double cached_levels, double per_doubling) {
  const double levels = std::log2(size);
  return per_level * levels + per_doubling * std::max(levels - cached_levels, 0.0);
}

double vector_point_cost(int size) { return 0.335 + size * 1.1e-5; }

// The least time for `count` outputs from transforms no larger than `size`, as fft_blocks.h plans.
double blocks_time(int count, int overlap, int size) {
  const int hop = size - overlap;
  const double each = size * vector_point_cost(size);
  const double alone = std::ceil(1.0 * count / hop) * each;
  if (size / 2 < std::max(overlap + overlap / 4, 512)) return alone;
  const int whole = count / hop;
  return std::min({alone, whole * each + blocks_time(count % hop, overlap, size / 2),
                   blocks_time(count, overlap, size / 2)});
}

// The partitions of fft_tail.h that take the taps past `first`.
double tails_cost(int first, int width) {
  double total = 0;
  for (int block = first / 2; first < width; block *= 8) {
    const int end = width <= 32 * block || block >= 1 << 18 ? width : 16 * block;
    const double per_partition = block <= 4096 ? 0.1 : 0.15;
    total +=
        2.8 * vector_point_cost(std::min(2 * block, 32768)) + per_partition * (end - first) / block;
    first = end;
  }
  return total;
}

double tile_cost(int kernel_width, int kernel_height, int width, int height) {
  const double across = std::ceil(kImageSide / (2.0 * (width - kernel_width + 1)));
  const double down = std::ceil(1.0 * kImageSide / (height - kernel_height + 1));
  const double area = 1.0 * width * height;
  // Half a tile's work goes into the kernel's spectrum.
  return (across * down + 0.5) * area * point_cost(area, 0.28, 16, 0.8) / kImageSide / kImageSide;
}

}  // namespace

double fft_stream_cost(int width, int size, int call, int lanes) {
  if (size >= width) {
    const double pairs = std::ceil(call / (2.0 * (size - width + 1)));
    return pairs * size * point_cost(size, 0.17, 12, 0.7) / call;
  }
  const int reach = width <= 16384 ? width : 8192;
  const double cost = blocks_time(call, (reach + 14) / 16 * 16, 32768) / call;
  return (cost + tails_cost(reach, width)) * std::pow(16.0 / lanes, 0.95);
}

double fft_image_cost(int width, int height, int size) {
  if (size >= std::max(width, height)) return tile_cost(width, height, size, size);
  const auto side = [](int kernel, int times) {
    return int(std::bit_ceil(unsigned(std::max(kernel, 16)))) * times;
  };
  return std::min(tile_cost(width, height, side(width, 2), side(height, 2)),
                  tile_cost(width, height, side(width, 4), side(height, 4)));
}

}  // namespace ff
