// What a planned filter is expected to take, in cycles for eight floats of output. The weights were
// measured with AVX2 on Zen 3. Nothing here depends on the vector width.
#pragma once

#include "kernels/image/image_plan.h"

namespace ff::kernels::image {

struct FftTileShape {
  int width = 0, height = 0;
  double cost = 0;  // of the whole image
};

constexpr double fft_point_cost(int width, int height, int channels) {
  const int passes = (__builtin_ctz(width) + 1) / 2 + __builtin_ctz(height) / 2;
  const double kilobytes = double(width) * height * channels / 256;
  return 9 + 2.6 * passes +
         (kilobytes > 4096   ? 22
          : kilobytes > 1024 ? 12
          : kilobytes > 128  ? 6
                             : 0);
}

// The cheapest tiles for `columns` by `rows` outputs that each read `width` by `height` inputs.
// Each row of a tile is made from, and into, `factor` short pieces of the image's rows.
constexpr FftTileShape best_fft_tile(int width, int height, int columns, int rows, int channels,
                                     int factor) {
  constexpr double kTileCost = 4000, kPieceCost = 220;
  constexpr double kMostValues = 1 << 22;  // with the rows round it, a thread then holds 50 MB
  FftTileShape best;
  for (int across = 16; across == 16 || across / 2 < width + columns - 1; across *= 2) {
    for (int down = 32; across >= width && (down == 32 || down / 2 < height + rows - 1);
         down *= 2) {
      if (down < height) continue;
      const double area = double(across) * down;
      const int strips = (columns - 1) / (across - width + 1) + 1;
      const int slabs = (rows - 1) / (down - height + 1) + 1;
      // The kernel's spectrum is half a tile's work.
      double cost = (double(strips) * slabs * channels + 0.5) *
                    (area / 8 * fft_point_cost(across, down, channels) + kTileCost);
      cost += double(strips) * slabs * down * factor * kPieceCost;
      if (area * channels > kMostValues) cost *= area * channels / kMostValues;
      if (best.width == 0 || cost < best.cost) best = {across, down, cost};
    }
  }
  return best;
}

struct Rate {
  int factor = 1, depth = 1;
};

// Of a branch without its core, reading and writing the image included.
constexpr double resampling_cost(Rate x, Rate y) {
  const double down = y.factor == 1 ? 7 : 5.5 + y.depth * (1.4 + 1.2 / y.factor);
  const double across = x.factor == 1 ? 0 : 5.5 + 1.8 * x.depth + 6.0 / x.factor;
  return down + across / y.factor;
}

constexpr double direct_cost(int width, int height) {
  const int passes = (height + 6) / 7;
  const double sums = 0.56 * height + 0.25 * passes, loads = 0.3 * height + 0.75 * passes;
  return width * (sums > loads ? sums : loads) + 2.0 * passes;
}

constexpr double core_cost(ImageCore::Kind kind, int width, int height, int terms, Rate x, Rate y) {
  constexpr int kSide = 2048;  // of a typical image
  if (kind == ImageCore::kFft) {
    const FftTileShape tile =
        best_fft_tile(width + x.depth - 1, height + y.depth - 1, (kSide - 1) / x.factor + 1,
                      (kSide - 1) / y.factor + 1, 1, y.factor);
    return tile.cost / (kSide * kSide / 8.0);
  }
  const double cost = kind == ImageCore::kDirect ? direct_cost(width, height)
                      : kind == ImageCore::kSeparable
                          ? direct_cost(terms, height) + (0.55 * terms + 0.2) * width + terms + 0.5
                      : kind == ImageCore::kSparse ? 0.95 * terms + 1
                                                   : 0.95 * terms + 17;
  return cost / (x.factor * y.factor);
}

// The cheaper way to apply every tap.
constexpr ImageCore::Kind dense_kind(int width, int height, Rate x, Rate y) {
  return core_cost(ImageCore::kFft, width, height, 0, x, y) <
                 core_cost(ImageCore::kDirect, width, height, 0, x, y)
             ? ImageCore::kFft
             : ImageCore::kDirect;
}

constexpr double dense_cost(int width, int height, Rate x, Rate y) {
  return core_cost(dense_kind(width, height, x, y), width, height, 0, x, y);
}

}  // namespace ff::kernels::image
