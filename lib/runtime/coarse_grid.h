// A coarse grid along one axis, for a Gaussian wider than a family's last range.
//
// The grid fits a whole number of times into the period of a mirrored or wrapped image. So the
// coarse image has the same kind of border, and each pixel is read once however far the filter
// reaches. Quadratic B-splines lead to the grid and back.
#pragma once

#include "runtime/array.h"
#include "runtime/border.h"
#include "runtime/simd.h"

namespace ff::runtime {

struct CoarseGrid {
  static constexpr int kDepth = 3;
  // In steps of the grid. The splines' error falls with its cube, and is about -70 dB here.
  static constexpr double kLeastSigma = 4;

  // A run of pixels that touch the same points.
  struct Cell {
    int first, end, points[kDepth];
  };
  struct Weights {
    float down[kDepth], up[kDepth];
  };
  // What a point gets from the first and the last pixel, as they are repeated outside the image.
  struct Outside {
    float first, last;
  };

  int points = 0, cell_count = 0;
  double sigma = 0;  // of the filter that is left to run on the grid
  Array<Cell> cells;
  Array<Weights> weights;  // of each pixel
  Array<Outside> outside;  // of each point

  bool create(int size, int border, double full_sigma) {
    constexpr double kEndless = 1e15;
    const double widest = full_sigma < kEndless ? full_sigma : kEndless;
    const bool mirrors = border == kBorderMirror && size > 1;
    const bool periodic = border == kBorderMirror || border == kBorderWrap;
    double step = double(std::int64_t(widest / kLeastSigma));
    if (periodic) {
      const int span = mirrors ? size - 1 : size, steps = int((span - 1) / step) + 1;
      step = double(span) / steps;
      points = mirrors ? steps + 1 : steps;
    }
    const int origin = periodic ? 0 : 2;  // so that the outermost points lie wholly outside
    if (!periodic) points = int((size - 1) / step + 0.5) + 2 * origin + 1;
    // Only a grid of one step reaches the limit, and the result is then its mean.
    const double ratio = widest / step < 3 * kLeastSigma ? widest / step : 3 * kLeastSigma;
    // The root of ratio^2 - 1/2, since each spline has a variance of 1/4.
    sigma = ratio - 0.25 / ratio - 0.03125 / (ratio * ratio * ratio);

    Array<double> totals;
    if (!cells.create(points + 1) || !weights.create(size) || !outside.create(points) ||
        !totals.create(points)) {
      return false;
    }
    for (int pixel = 0, previous = -1; pixel < size; ++pixel) {
      const int nearest = int(pixel / step + 0.5);
      if (nearest != std::exchange(previous, nearest)) cells[cell_count++].first = pixel;
      Cell& cell = cells[cell_count - 1];
      cell.end = pixel + 1;
      const double t = pixel / step - nearest;
      const double spline[] = {(0.5 - t) * (0.5 - t) / 2, 0.75 - t * t, (0.5 + t) * (0.5 + t) / 2};
      // The image and its reflection share the pixels at the ends.
      const double share = mirrors && (pixel == 0 || pixel == size - 1) ? 0.5 : 1;
      for (int k = 0; k < kDepth; ++k) {
        cell.points[k] = border_index(origin + nearest - 1 + k, points, border);
        weights[pixel].up[k] = float(spline[k]);
        totals[cell.points[k]] += weights[pixel].down[k] = float(share * spline[k]);
      }
    }
    for (int c = 0; c < cell_count; ++c) {
      for (int pixel = cells[c].first; pixel < cells[c].end; ++pixel) {
        for (int k = 0; k < kDepth; ++k) {
          float& weight = weights[pixel].down[k];
          weight = float(weight / (periodic ? totals[cells[c].points[k]] : step));
        }
      }
    }
    for (int point = 0; point < points && border == kBorderRepeat; ++point) {
      const double before = area_below(origin - point - 0.5 / step);
      const double after = area_below(point - origin - (size - 0.5) / step);
      const double missing = 1 - totals[point] / step;
      if (before + after > 0) {
        outside[point] = {float(missing * before / (before + after)),
                          float(missing * after / (before + after))};
      }
    }
    return true;
  }

 private:
  // The integral of the spline up to t.
  static double area_below(double t) {
    const double x = t < 0 ? t : -t, rise = x > -1.5 ? x + 1.5 : 0;
    const double area = x < -0.5 ? rise * rise * rise / 6 : 0.5 + 0.75 * x - x * x * x / 3;
    return t < 0 ? area : 1 - area;
  }
};

}  // namespace ff::runtime
