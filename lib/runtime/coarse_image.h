// Moves pixels to a coarse grid and back, along the rows or down the columns.
#pragma once

#include "runtime/coarse_grid.h"
#include "runtime/frame.h"
#include "runtime/write_rows.h"

namespace ff::runtime {

// A pixel's channels, followed by values that do not matter.
typedef float PixelVec __attribute__((vector_size(16), aligned(4), may_alias));

FF_INLINE PixelVec pixel_at(const float* row, Index x, int channels) {
  return *reinterpret_cast<const PixelVec*>(row + x * channels);
}

inline void shrink_row(const CoarseGrid& grid, const float* row, int width, int channels,
                       float* coarse) {
  std::memset(coarse, 0, sizeof(float) * grid.points * channels);
  const auto add = [&](Index point, PixelVec value) {
    for (int c = 0; c < channels; ++c) coarse[point * channels + c] += value[c];
  };
  const CoarseGrid::Weights* weights = grid.weights.data();
  for (int c = 0; c < grid.cell_count; ++c) {
    const CoarseGrid::Cell& cell = grid.cells[c];
    PixelVec sums[CoarseGrid::kDepth] = {};
    for (int x = cell.first; x < cell.end; ++x) {
      FF_UNROLL
      for (int k = 0; k < CoarseGrid::kDepth; ++k)
        sums[k] += weights[x].down[k] * pixel_at(row, x, channels);
    }
    FF_UNROLL
    for (int k = 0; k < CoarseGrid::kDepth; ++k) add(cell.points[k], sums[k]);
  }
  for (int point = 0; point < grid.points; ++point) {
    const auto [first, last] = grid.outside[point];
    if (first != 0) add(point, first * pixel_at(row, 0, channels));
    if (last != 0) add(point, last * pixel_at(row, width - 1, channels));
  }
}

inline void enlarge_row(const CoarseGrid& grid, const float* coarse, int channels, float* row) {
  const CoarseGrid::Weights* weights = grid.weights.data();
  for (int c = 0; c < grid.cell_count; ++c) {
    const CoarseGrid::Cell cell = grid.cells[c];
    const PixelVec left = pixel_at(coarse, cell.points[0], channels),
                   middle = pixel_at(coarse, cell.points[1], channels),
                   right = pixel_at(coarse, cell.points[2], channels);
    for (Index x = cell.first; x < cell.end; ++x) {
      const float* up = weights[x].up;
      *reinterpret_cast<PixelVec*>(row + x * channels) =
          up[0] * left + up[1] * middle + up[2] * right;
    }
  }
}

// Float rows, padded to whole vectors and one more.
struct CoarseRows {
  float* values;
  Index pitch;

  float* row(int point) const { return values + point * pitch; }
};

// Adds values `first` to `end` of every input row to the coarse rows.
template <class Pixel>
void shrink_columns(const CoarseGrid& grid, const Frame& frame, CoarseRows coarse, Index first,
                    Index end) {
  constexpr int kGroup = kRegisters / 4, kDepth = CoarseGrid::kDepth;
  const auto input = [&](int y) { return static_cast<const Pixel*>(frame.in_row(y)) + first; };
  for (int c = 0; c < grid.cell_count; ++c) {
    const CoarseGrid::Cell cell = grid.cells[c];
    float* out[kDepth];
    for (int k = 0; k < kDepth; ++k) out[k] = coarse.row(cell.points[k]) + first;
    for (int y = cell.first; y < cell.end; y += kGroup) {
      const Pixel* in[kGroup];
      Vec weights[kDepth][kGroup];
      for (int g = 0; g < kGroup; ++g) {
        in[g] = input(smaller(y + g, cell.end - 1));
        for (int k = 0; k < kDepth; ++k)
          weights[k][g] = splat(y + g < cell.end ? grid.weights[y + g].down[k] : 0);
      }
      read_vectors(end - first, [&](Index at, const auto& read) FF_INLINE_LAMBDA {
        Vec sums[kDepth] = {};
        FF_UNROLL
        for (int g = 0; g < kGroup; ++g) {
          const Vec value = pinned(read(in[g]));
          FF_UNROLL
          for (int k = 0; k < kDepth; ++k) sums[k] = multiply_add(weights[k][g], value, sums[k]);
        }
        FF_UNROLL
        for (int k = 0; k < kDepth; ++k) store(out[k] + at, load(out[k] + at) + sums[k]);
      });
    }
  }
  for (int side = 0; side < 2 * grid.points; ++side) {
    const CoarseGrid::Outside outside = grid.outside[side / 2];
    const float weight = side % 2 == 0 ? outside.first : outside.last;
    if (weight == 0) continue;
    const Pixel* edge = input(side % 2 == 0 ? 0 : frame.height - 1);
    float* out = coarse.row(side / 2) + first;
    read_vectors(end - first, [&](Index at, const auto& read) FF_INLINE_LAMBDA {
      store(out + at, multiply_add(splat(weight), read(edge), load(out + at)));
    });
  }
}

template <class Pixel>
void enlarge_columns(const CoarseGrid& grid, CoarseRows coarse, const Frame& frame, int first_row,
                     int end_row) {
  constexpr int kRows = 4;
  for (int c = 0; c < grid.cell_count; ++c) {
    const CoarseGrid::Cell cell = grid.cells[c];
    const int end = smaller(cell.end, end_row);
    for (int y = larger(cell.first, first_row); y < end; y += kRows) {
      RowMix<kRows, CoarseGrid::kDepth> mix;
      Destination<Pixel> to[kRows];
      for (int r = 0; r < kRows; ++r) {
        const int row = smaller(y + r, end - 1);
        auto* out = static_cast<Pixel*>(frame.out_row(row));
        to[r] = {out, frame.is_large(), reinterpret_cast<const Pixel*>(coarse.values)};
        for (int k = 0; k < CoarseGrid::kDepth; ++k) {
          mix.in[k] = coarse.row(cell.points[k]);
          mix.weights[r][k] = grid.weights[row].up[k];
        }
      }
      write_rows(to, Index{frame.width} * frame.channels, mix);
    }
  }
  finish_uncached_stores();
}

}  // namespace ff::runtime
