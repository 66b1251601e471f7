// A 2D family: one member along the rows, and another down the columns.
#pragma once

#include "runtime/family_rows.h"
#include "runtime/image.h"
#include "runtime/image_filter.h"

namespace ff::runtime {

// Program is the range's vertical program. Its resamplers serve the rows as well.
template <class Program>
constexpr ImageRange image_range(Series series) {
  using First = typename SlotOf<0, typename Program::AllStages>::Spec;
  if constexpr (Program::core == 0) {
    return {series, 1, First::offset, 0, 0, nullptr, nullptr, Band<Program>::run};
  } else {
    using Last = typename SlotOf<2, typename Program::AllStages>::Spec;
    return {series,
            First::factor,
            First::offset,
            length(First::taps) / First::factor,
            length(Last::taps) / Last::factor,
            Down<First>::run,
            Up<Last>::run,
            Band<Program>::run};
  }
}

// The family's first range is the filter that changes nothing. A Gaussian with `any_sigma` uses
// it below the other ranges, and a coarse grid above them.
template <class Family>
class FamilyImage {
 public:
  static int apply(const void* in, Index in_stride, void* out, Index out_stride, int width,
                   int height, int channels, int type, float along_x, float along_y, int border,
                   int threads) {
    const Frame frame = {in, in_stride, out, out_stride, width, height, channels, type, border};
    if (const Status fault = frame.check()) return fault;
    if (threads < 0 || !covers(along_x) || !covers(along_y)) return kBadArgument;
    Member x, y;
    if (!x.create(along_x, width, border) || !y.create(along_y, height, border)) return kNoMemory;
    if constexpr (Family::any_sigma) {
      if (y.filter.grid != nullptr) return run_on_grid(frame, x.filter, y.filter, threads);
    }
    return run(frame, x.filter, y.filter, threads);
  }

 private:
  static bool covers(float value) {
    if (Family::any_sigma) return value >= 0;
    return value == 0 || (value >= float(Family::from) && value <= float(Family::to));
  }

  struct Member {
    AxisFilter filter = {};
    CoarseGrid grid;
    float taps[Family::widest_core];

    bool create(double value, int size, int border) {
      if (Family::any_sigma && value > Family::to) {
        if (!grid.create(size, border, value)) return false;
        filter.grid = &grid;
        value = grid.sigma;
      }
      const int index = value < float(Family::from) ? 0 : range_of(Family::ranges, value);
      filter.range = &Family::ranges[index];
      filter.range->series.evaluate(value, taps);
      filter.taps = taps;
      return true;
    }
  };

  static Status run(const Frame& whole, const AxisFilter& x, const AxisFilter& y, int threads) {
    const bool copies = x.range == Family::ranges && y.range == Family::ranges;
    if (copies && whole.in == whole.out && whole.in_stride == whole.out_stride) return kDone;
    return run_in_bands(whole, threads, [&](Frame frame, int first_row, int end_row) {
      if (copies) {
        for (int row = first_row; row < end_row; ++row)
          std::memcpy(frame.out_row(row), frame.in_row(row), frame.row_bytes());
        return kDone;
      }
      RowFilter rows;
      if (!rows.create(x, y.taps, frame)) return kNoMemory;
      frame.context = &rows;
      return y.range->band(frame, first_row, end_row);
    });
  }

  // All input is read before any output is written, so the images may overlap as they are.
  static Status run_on_grid(const Frame& frame, const AxisFilter& x, const AxisFilter& y,
                            int threads) {
    const CoarseGrid& grid = *y.grid;
    const int values = frame.width * frame.channels, lines = groups(values, 16);
    const Index pitch = Index{(lines + 1) | 1} * 16, bytes = pitch * Index{sizeof(float)};
    Array<float> memory;
    if (!memory.create(2 * pitch * grid.points)) return kNoMemory;
    const CoarseRows shrunk = {memory.data(), pitch}, filtered = {shrunk.row(grid.points), pitch};
    in_parallel(frame, lines, threads, [&](int first, int end) {
      const FlushDenormals flush;
      with_pixel(frame.type, [&](auto pixel) {
        shrink_columns<decltype(pixel)>(grid, frame, shrunk, first * 16, smaller(end * 16, values));
      });
      return kDone;
    });
    const Frame coarse = {shrunk.values, bytes,          filtered.values, bytes,       frame.width,
                          grid.points,   frame.channels, kFloat,          frame.border};
    if (const Status fault = run(coarse, x, y, threads)) return fault;
    return in_parallel(frame, frame.height, threads, [&](int first_row, int end_row) {
      const FlushDenormals flush;
      with_pixel(frame.type, [&](auto pixel) {
        enlarge_columns<decltype(pixel)>(grid, filtered, frame, first_row, end_row);
      });
      return kDone;
    });
  }
};

}  // namespace ff::runtime
