// The horizontal half of a 2D family.
//
// The axes choose their ranges independently. They meet through calls for each row, at the lowest
// vertical rate, so that nothing has to be compiled for each pair of ranges.
#pragma once

#include "kernels/image/family_axis.h"

namespace ff::kernels {

// Rows of floats in a ring, with room before and after each.
class FloatRows {
 public:
  bool create(int rows, Index values, int margin = 16) {
    rows_ = rows;
    margin_ = groups(margin, 16) * 16;
    // An odd number of cache lines spreads the rows over the cache's sets.
    pitch_ = ((values + 15 + 2 * margin_) / 16 | 1) * 16;
    return values_.create(rows * pitch_);
  }
  float* operator[](int row) const { return values_.data() + margin_ + row % rows_ * pitch_; }
  Index pitch() const { return pitch_; }

 private:
  Array<float> values_;
  int rows_ = 1;
  Index margin_ = 0, pitch_ = 0;
};

// Filters rows of interleaved floats, in two steps between which a row is at its shortest.
class RowFilter {
 public:
  RowFilter(const FamilyAxis& x, const Frame& frame)
      : x_(x),
        range_(*x.range),
        kernels_(range_.low_rate(frame.type)),
        frame_(frame),
        short_pitch_(groups(x.filtered, 16) * 16) {}

  // What an input row needs on each side.
  int margin() const { return x_.is_fir() ? x_.core_width / 2 * frame_.channels + 80 : 16; }
  Index values() const { return Index{frame_.width} * frame_.channels; }
  Index short_values() const { return x_.is_fir() ? values() : short_pitch_ * frame_.channels; }

  bool create() {
    if (x_.is_fir()) return true;
    // The decimator overshoots by a vector at the low rate.
    const int reach = (range_.prefilter_depth + x_.core_width + x_.depth + 17) * range_.factor + 16;
    if (!planes_.create(frame_.channels, frame_.width, x_.folds ? Fold::kRun : reach) ||
        !low_.create(frame_.channels, x_.points(), 96) || !short_row_.create(1, short_values())) {
      return false;
    }
    if (!x_.folds) return true;
    if (!sort_shares() || !weights_.create(x_.depth, frame_.width) ||
        !cell_ends_.create(x_.filtered)) {
      return false;
    }
    for (int pixel = 0; pixel < frame_.width; ++pixel) {
      x_.weights_of(pixel, weights_[0] + pixel, weights_.pitch());
      cell_ends_[x_.cell_of(pixel)] = pixel + 1;
    }
    return true;
  }

  // Both steps, into a row of the output. `upcoming` is an input row that is needed soon.
  void run(float* in, void* out, const void* upcoming) const {
    if (x_.is_fir()) return run_fir(in, frame_.type, out, upcoming);
    shrink(in, short_row_[0]);
    enlarge(short_row_[0], frame_.type, out);
  }

  __attribute__((noinline)) void shrink(float* in, float* out) const {
    if (x_.is_fir()) return run_fir(in, kFloat, out, out);
    with_channels(frame_.channels, [&](auto channels) {
      split_channels<decltype(channels)::value>(in, planes_[0], planes_.pitch(), frame_.width);
    });
    const bool has_core = x_.core_width > 1;
    float* low = has_core ? low_[0] : out;
    const Index low_pitch = has_core ? low_.pitch() : short_pitch_;
    x_.folds ? decimate_folded(low, low_pitch) : decimate(low, low_pitch);
    for (int c = 0; has_core && c < frame_.channels; ++c, out += short_pitch_)
      kernels_.row_core(low_[c], x_.core.data(), 1, {out, false, out}, short_pitch_);
  }

  // Not for an FIR, whose short rows are finished.
  __attribute__((noinline)) void enlarge(const float* in, int type, void* out) const {
    for (int c = 0; c < frame_.channels; ++c, in += short_pitch_) {
      if (x_.folds) {
        unfold_plane(in, planes_[c]);
      } else {
        kernels_.row_up(in, planes_[c], frame_.width);
      }
    }
    with_pixel(type, [&](auto pixel) {
      auto* row = static_cast<decltype(pixel)*>(out);
      with_channels(frame_.channels, [&](auto channels) {
        merge_channels<decltype(channels)::value, decltype(pixel)>(planes_[0], planes_.pitch(),
                                                                   {row, false, row}, frame_.width);
      });
    });
  }

 private:
  void run_fir(float* in, int type, void* out, const void* upcoming) const {
    const int reach = x_.core_width / 2, width = frame_.width, channels = frame_.channels;
    for (int step = 0; step < 2 * reach; ++step) {
      const Index x = step < reach ? step - reach : width + step - reach;
      const Index source = border_index(x, width, frame_.border);
      for (int c = 0; c < channels; ++c)
        in[x * channels + c] = source < 0 ? 0 : in[source * channels + c];
    }
    range_.along_rows(in, x_.core.data(), channels, type, out, upcoming, values());
  }

  void decimate(float* low, Index low_pitch) const {
    const int last = range_.start + (x_.points() - 1 + range_.prefilter_depth) * range_.factor - 1;
    for (int c = 0; c < frame_.channels; ++c)
      extend_row(planes_[c], frame_.width, frame_.border, range_.start, last);
    for (int c = 0; c < frame_.channels; ++c)
      kernels_.row_down(planes_[c], low + c * low_pitch, x_.points());
  }

  void decimate_folded(float* low, Index low_pitch) const {
    for (int c = 0; c < frame_.channels; ++c)
      std::memset(planes_[c] + frame_.width, 0, Fold::kRun * sizeof(float));
    with_channels(frame_.channels,
                  [&](auto channels) { fold_planes<decltype(channels)::value>(low, low_pitch); });
  }

  // Along a row each point is summed in registers, so it needs its shares side by side.
  bool sort_shares() {
    const Fold& fold = x_.fold;
    const Index count = fold.first_shares[fold.runs];
    if (!share_ends_.create(x_.points() + 1) || !share_pixels_.create(count) ||
        !share_weights_.create(count * Fold::kRun)) {
      return false;
    }
    for (Index s = 0; s < count; ++s) ++share_ends_[fold.shares[s].point + 1];
    for (int i = 0; i < x_.points(); ++i) share_ends_[i + 1] += share_ends_[i];
    for (int run = 0; run < fold.runs; ++run) {
      for (Index s = fold.first_shares[run]; s < fold.first_shares[run + 1]; ++s) {
        const Fold::Share& share = fold.shares[s];
        const Index place = share_ends_[share.point]++;
        share_pixels_[place] = run * Fold::kRun;
        std::memcpy(&share_weights_[place * Fold::kRun], share.weights, sizeof share.weights);
      }
    }
    return true;
  }

  // The channels go together, so that they share the weights.
  template <int Channels>
  __attribute__((noinline)) void fold_planes(float* low, Index low_pitch) const {
    const float* planes = planes_[0];
    const Index pitch = planes_.pitch();
    Index s = 0;
    for (int i = 0, points = x_.points(); i < points; ++i) {
      const Fold::Point point = x_.fold.points[i];
      Vec anchors[Channels], sums[Channels][2] = {};
      FF_UNROLL
      for (int c = 0; c < Channels; ++c) anchors[c] = splat(planes[c * pitch + point.anchor]);
      for (; s < share_ends_[i]; ++s) {
        const float* pixels = planes + share_pixels_[s];
        FF_UNROLL
        for (int at = 0; at < Fold::kRun; at += kLanes) {
          const Vec weights = load(&share_weights_[s * Fold::kRun + at]);
          FF_UNROLL
          for (int c = 0; c < Channels; ++c) {
            Vec& sum = sums[c][at / kLanes % 2];
            sum = multiply_add(weights, load(pixels + c * pitch + at) - anchors[c], sum);
          }
        }
      }
      FF_UNROLL
      for (int c = 0; c < Channels; ++c) {
        const Vec lanes[] = {sums[c][0] + sums[c][1]};
        low[c * low_pitch + i] =
            point.gain * anchors[c][0] + hold_sums<kLanes, 1>(lanes).in_order()[0];
      }
    }
  }

  // Each cell overshoots, and the next one overwrites that.
  void unfold_plane(const float* in, float* plane) const {
    const int depth = x_.depth;
    const float* weights = weights_[0];
    const Index pitch = weights_.pitch();
    for (int cell = 0, first = 0; first < frame_.width; ++cell, ++in) {
      const Vec anchor = splat(in[depth / 2]);
      const int end = cell_ends_[cell];
      for (int x = first; x < end; x += kLanes) {
        Vec sum = anchor;
        for (int k = 0; k < depth; ++k)
          sum = multiply_add(load(weights + k * pitch + x), splat(in[k]) - anchor, sum);
        store(plane + x, sum);
      }
      first = larger(first, end);
    }
  }

  const FamilyAxis& x_;
  const ImageRange& range_;
  const LowRateKernels& kernels_;
  const Frame& frame_;
  Index short_pitch_;
  FloatRows planes_, low_, short_row_;
  // With a fold:
  Array<Index> share_ends_;  // of each point
  Array<int> share_pixels_;
  Array<float> share_weights_;
  FloatRows weights_;
  Array<int> cell_ends_;
};

}  // namespace ff::kernels
