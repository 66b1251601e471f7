// A 2D family: one member along the rows, and another down the columns.
#pragma once

#include "kernels/image/family_axis.h"
#include "kernels/image/image_filter.h"

namespace ff::kernels::image {

// The family's first range is the filter that changes nothing. A family that `stretches` has a
// bell's sigma as its parameter. It uses that range below the others, and above them it stretches
// its widest member.
template <class Family, Status (*Run)(const ImagePlan&, const Frame&, const Team&)>
class FamilyImage {
 public:
  static int apply(const void* in, Index in_stride, void* out, Index out_stride, int width,
                   int height, int channels, int type, float along_x, float along_y, int border,
                   int threads) {
    const Frame frame = {in, in_stride, out, out_stride, width, height, channels, type, border};
    if (const Status fault = frame.check()) return fault;
    if (threads < 0 || !covers(along_x) || !covers(along_y)) return kBadArgument;
    if (along_x < float(Family::from) && along_y < float(Family::from)) return copy(frame, threads);
    // Rows beyond the image cost far more than columns do, which have been decimated once already.
    FamilyAxis x = member(along_x, width, border, 1), y = member(along_y, height, border, 4);
    float* taps = nullptr;
    Workspace memory;
    if (!memory.create([&](Workspace& workspace) {
          x.lay_out(workspace), y.lay_out(workspace);
          taps = workspace.take<float>(y.core_width() + x.core_width());
        })) {
      return kNoMemory;
    }
    y.fill_in(taps), x.fill_in(taps + y.core_width());
    const ImageCore core = {ImageCore::kSeparable, x.core_width(), y.core_width(), 1, taps};
    const Status status = Run({{x.axis(), y.axis(), core}, {}, true}, frame, crew_of(threads));
    memory.destroy();
    return status;
  }

 private:
  static bool covers(float value) {
    if (Family::stretches) return value >= 0;
    return value == 0 || (value >= float(Family::from) && value <= float(Family::to));
  }

  static FamilyAxis member(double value, int size, int border, int widths) {
    const ImageRange& range =
        Family::ranges[value < float(Family::from) ? 0 : range_of(Family::ranges, value)];
    if (!Family::stretches || value <= Family::to) return {range, value, 1, size, border, widths};
    // A bell as wide as the border's period passes only the mean, as any wider one does.
    constexpr double kEndless = 1e11;
    const Index period = border_period(size, border);
    const double most = period > 0 ? double(period) : kEndless;
    const double stretch = (value < most ? value : most) / Family::to;
    return {range, Family::to, stretch > 1 ? stretch : 1, size, border, widths};
  }

  static Status copy(const Frame& frame, int threads) {
    if (frame.in == frame.out && frame.in_stride == frame.out_stride) return kDone;
    return run_in_bands(frame, threads, [](const Frame& apart, int first_row, int end_row) {
      for (int row = first_row; row < end_row; ++row)
        std::memcpy(apart.out_row(row), apart.in_row(row), apart.row_bytes());
      return kDone;
    });
  }
};

}  // namespace ff::kernels::image
