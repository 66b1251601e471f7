// The horizontal half of a 2D family, and the vertical core that hands its rows to it.
//
// The axes choose their ranges independently. They meet through one call for each row, at the
// lowest vertical rate, so that no program has to be compiled for each pair of ranges.
#pragma once

#include "runtime/channels.h"
#include "runtime/coarse_image.h"
#include "runtime/core.h"
#include "runtime/down.h"
#include "runtime/series.h"
#include "runtime/stages.h"
#include "runtime/up.h"

namespace ff::runtime {

struct ImageRange {
  Series series;
  int factor, offset, prefilter_depth, interpolator_depth;
  void (*down)(const float* in, const float* addend, float* out, Index count);
  void (*up)(const float* in, const float* addend, float* out, Index count);
  Status (*band)(const Frame& frame, int first_row, int end_row);
};

// One member of the family along one axis. With a grid, the range is the one that runs on it.
struct AxisFilter {
  const ImageRange* range;
  const float* taps;
  const CoarseGrid* grid;
};

constexpr int kCoreRows = 4;  // the most that the vertical core computes at a time

// Holds kCoreRows rows of interleaved floats, and filters each along its length.
class RowFilter {
 public:
  bool create(const AxisFilter& x, const float* column_taps, const Frame& frame) {
    x_ = x;
    column_taps_ = column_taps;
    width_ = frame.width;
    channels_ = frame.channels;
    border_ = frame.border;
    const ImageRange& range = *x.range;
    const int depth = range.prefilter_depth + range.interpolator_depth + range.series.width;
    // Kernels overshoot by a vector at the low rate.
    margin_ = groups((depth + 20) * larger(range.factor, channels_), 16) * 16 + 32;
    const auto padded = [&](Index values) { return ((values + 15 + 2 * margin_) / 16 | 1) * 16; };
    const int longest = larger(width_, x.grid != nullptr ? x.grid->points : 0);
    pitch_ = padded(Index{longest} * channels_);
    plane_pitch_ = padded(longest);
    return rows_.create((kCoreRows + 1) * pitch_) &&
           planes_.create(range.factor > 1 ? (channels_ + 2) * plane_pitch_ : 0);
  }

  const float* column_taps() const { return column_taps_; }
  float* row(int index) const { return rows_.data() + margin_ + index * pitch_; }
  Index pitch() const { return pitch_; }

  template <class Pixel>
  __attribute__((noinline)) void run(int index, Pixel* out) const {
    if (x_.grid == nullptr) return filter(row(index), width_, out);
    float* coarse = row(kCoreRows);
    shrink_row(*x_.grid, row(index), width_, channels_, row(kCoreRows));
    filter(coarse, x_.grid->points, row(index));
    enlarge_row(*x_.grid, row(index), channels_, coarse);
    const float one = 1;
    run_core(coarse, &one, 1, 0, out, Index{width_} * channels_);
  }

 private:
  template <class Pixel>
  __attribute__((noinline)) void filter(float* in, int width, Pixel* out) const {
    const ImageRange& range = *x_.range;
    if (range.factor == 1) {
      extend_pixels(in, width, -range.offset);
      run_core(in - range.offset * channels_, x_.taps, range.series.width, channels_, out,
               Index{width} * channels_);
      return;
    }
    resample(in, width);
    with_channels(channels_, [&](auto channels) {
      merge_channels<decltype(channels)::value>(plane(0), plane_pitch_,
                                                Destination<Pixel>{out, false, out}, width);
    });
  }

  void extend_pixels(float* in, int width, int reach) const {
    for (int step = 0; step < 2 * reach; ++step) {
      const Index x = step < reach ? step - reach : width + step - reach;
      const Index source = border_index(x, width, border_);
      for (int c = 0; c < channels_; ++c)
        in[x * channels_ + c] = source < 0 ? 0 : in[source * channels_ + c];
    }
  }

  float* plane(int index) const { return planes_.data() + margin_ + index * plane_pitch_; }

  // Leaves each channel's result in its plane.
  __attribute__((noinline)) void resample(const float* in, int width) const {
    const ImageRange& range = *x_.range;
    with_channels(channels_, [&](auto channels) {
      split_channels<decltype(channels)::value>(in, plane(0), plane_pitch_, width);
    });
    const int factor = range.factor, count = groups(width, factor), taps = range.series.width;
    const int early = range.interpolator_depth - 1, earliest = early + taps - 1;
    float *low = plane(channels_), *filtered = plane(channels_ + 1);
    for (int c = 0; c < channels_; ++c) {
      extend_row(plane(c), width, border_,
                 1 - (earliest + range.prefilter_depth) * factor - range.offset,
                 (count - 1) * factor - range.offset);
    }
    for (int c = 0; c < channels_; ++c) {
      range.down(plane(c) - earliest * factor, nullptr, low, earliest + count);
      run_core(low + taps - 1, x_.taps, taps, 1, filtered, (early + count + kLanes - 1) & -kLanes);
      range.up(filtered + early, nullptr, plane(c), width);
    }
  }

  AxisFilter x_;
  const float* column_taps_;
  int width_, channels_, border_;
  Index margin_, pitch_, plane_pitch_;
  Array<float> rows_, planes_;
};

// The frame's context is the band's RowFilter.
template <class Spec>
struct VerticalCore {
  template <class Rows>
  static void produce(const Rows& rows, int first) {
    using Pixel = std::remove_const_t<std::remove_pointer_t<decltype(rows.in(0))>>;
    constexpr int kRows = Spec::batch % kCoreRows == 0 ? kCoreRows : Spec::batch % 2 == 0 ? 2 : 1;
    constexpr int kInputs = kRows + Spec::width - 1;
    const auto& filter = *static_cast<const RowFilter*>(rows.frame().context);
    for (int y = first; y < first + Spec::batch; y += kRows) {
      const Pixel* in[kInputs];
      Pixel narrow[kInputs][kLanes];
      _Pragma("GCC unroll 1") for (int i = 0; i < kInputs; ++i) {
        in[i] = rows.in(y - Spec::offset - (Spec::width - 1) + i);
        if (rows.count >= kLanes) continue;
        std::memset(narrow[i], 0, sizeof narrow[i]);
        in[i] = static_cast<Pixel*>(std::memcpy(narrow[i], in[i], rows.count * sizeof(Pixel)));
      }
      run_core_down_columns<kRows, Spec::width>(in, filter.column_taps(), filter.row(0),
                                                filter.pitch(),
                                                rows.count < kLanes ? kLanes : rows.count);
      _Pragma("GCC unroll 1") for (int r = 0; r < kRows; ++r) {
        if (rows.within_band(y + r) == y + r) filter.run(r, rows.destination(y + r).row);
      }
    }
  }
};

}  // namespace ff::runtime
