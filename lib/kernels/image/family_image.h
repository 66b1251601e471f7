// A 2D family: one member along the rows, and another down the columns.
#pragma once

#include "kernels/image/family_band.h"
#include "kernels/image/image_filter.h"

namespace ff::kernels {

// The family's first range is the filter that changes nothing. A family that `stretches` has a
// bell's sigma as its parameter. It uses that range below the others, and above them it stretches
// its widest member.
template <class Family>
class FamilyImage {
 public:
  static int apply(const void* in, Index in_stride, void* out, Index out_stride, int width,
                   int height, int channels, int type, float along_x, float along_y, int border,
                   int threads) {
    const Frame frame = {in, in_stride, out, out_stride, width, height, channels, type, border};
    if (const Status fault = frame.check()) return fault;
    if (threads < 0 || !covers(along_x) || !covers(along_y)) return kBadArgument;
    FamilyAxis x, y;
    if (!set_up(x, along_x, width, border) || !set_up(y, along_y, height, border)) return kNoMemory;
    if (x.range == Family::ranges && y.range == Family::ranges) return copy(frame, threads);
    if (y.folds) return run_folded(frame, x, y, threads);
    const auto band = [&](const Frame& apart, int first_row, int end_row) {
      return FamilyBand(x, y, apart, nullptr).run(first_row, end_row);
    };
    return run_in_bands(frame, threads, band, kEffort);
  }

 private:
  static constexpr int kEffort = 2;  // in copies of the image; a fold has two passes of one each

  static bool covers(float value) {
    if (Family::stretches) return value >= 0;
    return value == 0 || (value >= float(Family::from) && value <= float(Family::to));
  }

  static bool set_up(FamilyAxis& axis, double value, int size, int border) {
    const ImageRange& range =
        Family::ranges[value < float(Family::from) ? 0 : range_of(Family::ranges, value)];
    if constexpr (Family::stretches) {
      if (value > Family::to) {
        // A bell as wide as the border's period passes only the mean, as any wider one does.
        constexpr double kEndless = 1e11;
        const Index period = border_period(size, border);
        const double most = period > 0 ? double(period) : kEndless;
        const double stretch = (value < most ? value : most) / Family::to;
        return axis.create(range, Family::to, size, border, stretch > 1 ? stretch : 1,
                           kWriteStretched<typename Family::Last>);
      }
    }
    return axis.create(range, value, size, border);
  }

  static Status copy(const Frame& frame, int threads) {
    if (frame.in == frame.out && frame.in_stride == frame.out_stride) return kDone;
    return run_in_bands(frame, threads, [](const Frame& apart, int first_row, int end_row) {
      for (int row = first_row; row < end_row; ++row)
        std::memcpy(apart.out_row(row), apart.in_row(row), apart.row_bytes());
      return kDone;
    });
  }

  // All input is read before any output is written, so the images may overlap as they are.
  static Status run_folded(const Frame& frame, const FamilyAxis& x, const FamilyAxis& y,
                           int threads) {
    constexpr int kStrip = 64;
    const int values = frame.width * frame.channels;
    FloatRows low;
    if (!low.create(y.points(), values)) return kNoMemory;
    const auto fold_strips = [&](int first, int end) {
      return fold_columns(y, frame, low, first * kStrip, smaller(end * kStrip, values));
    };
    if (const Status fault =
            in_parallel(frame, groups(values, kStrip), crew_of(threads), 1, fold_strips))
      return fault;
    return in_parallel(frame, frame.height, crew_of(threads), 1, [&](int first_row, int end_row) {
      return FamilyBand(x, y, frame, &low).run(first_row, end_row);
    });
  }
};

}  // namespace ff::kernels
