// One member of a 2D family, set up for one axis of an image.
#pragma once

#include "kernels/image/border.h"
#include "kernels/image/image_plan.h"
#include "kernels/image/workspace.h"
#include "kernels/simd/series.h"

namespace ff::kernels::image {

struct ImageRange {
  Series series;  // of the core
  ImageAxis axis;
};

template <class Spec>
constexpr ImageRange image_range() {
  return {{Spec::from, Spec::to, Spec::width, length(Spec::series) / Spec::width, Spec::series},
          {Spec::factor, Spec::start, length(Spec::prefilter) / Spec::factor,
           length(Spec::interpolator) / Spec::factor, Spec::prefilter, Spec::interpolator}};
}

// A member may be stretched, which makes it any amount wider. Where it reaches far beyond the
// image, the border is folded into the decimator's weights, so that each pixel is still read once.
class FamilyAxis {
 public:
  // It folds if the image is shorter than the filter's width times `widths`.
  FamilyAxis(const ImageRange& range, double value, double stretch, int size, int border,
             int widths)
      : range_(range),
        own_(range.axis),
        value_(value),
        stretch_(stretch),
        size_(size),
        border_(border),
        axis_(own_),
        core_width_(range.series.width) {
    constexpr int kLeastFolded = 8;  // below this factor a filter is never wide
    const double step = own_.factor * stretch;
    axis_.is_folded = own_.factor >= kLeastFolded && core_width_ * step * widths > size;
    if (is_stretched())
      ++axis_.interpolator_depth, ++axis_.prefilter_depth, axis_.start -= own_.factor;
    const int filtered = int(place(size - 1)) / own_.factor + axis_.interpolator_depth;
    // Across a short axis the copies of a pixel reach more points than there are filtered samples.
    const double copies = 1 + (core_width_ + axis_.interpolator_depth) * step / size;
    takes_core_ = axis_.is_folded && copies * own_.prefilter_depth >
                                         smaller(filtered, core_width_ + own_.prefilter_depth);
    length_ = (own_.prefilter_depth + (takes_core_ ? core_width_ - 1 : 0)) * own_.factor;
    if (takes_core_) core_width_ = 1;
    points_ = filtered + core_width_ - 1;
  }

  int core_width() const { return core_width_; }
  const ImageAxis& axis() const { return axis_; }

  void lay_out(Workspace& workspace) {
    taps_ = workspace.take<float>(range_.series.width);
    if (!axis_.is_folded && !is_stretched()) return;
    const double longest = length_ * stretch_ + 2;
    pitch_ = axis_.is_folded && longest > size_ ? size_ + 2 : int(longest);
    sums_ = workspace.take<double>(length_ + 1);
    axis_.points = point_runs_ = workspace.take<WeightedRun>(points_);
    point_weights_ = workspace.take<float>(std::int64_t{points_} * pitch_);
    if (!is_stretched()) return;
    axis_.pixels = pixel_runs_ = workspace.take<WeightedRun>(size_);
    pixel_weights_ = workspace.take<float>(std::int64_t{size_} * axis_.interpolator_depth);
  }

  // Once it has its memory.
  void fill_in(float* core) const {
    range_.series.evaluate(value_, taps_);
    for (int j = 0; j < core_width_; ++j) core[j] = takes_core_ ? 1 : taps_[j];
    if (axis_.points == nullptr) return;
    for (int j = 0; j < (takes_core_ ? range_.series.width : 1); ++j) {
      for (int t = 0; t < own_.prefilter_depth * own_.factor; ++t)
        sums_[j * own_.factor + t + 1] += (takes_core_ ? double{taps_[j]} : 1) * own_.prefilter[t];
    }
    for (int t = 0; t < length_; ++t) sums_[t + 1] += sums_[t];
    for (int i = 0; i < points_; ++i)
      point_runs_[i] = point_run(i, point_weights_ + Index{i} * pitch_);
    for (int pixel = 0; is_stretched() && pixel < size_; ++pixel)
      pixel_runs_[pixel] =
          pixel_run(pixel, pixel_weights_ + Index{pixel} * axis_.interpolator_depth);
  }

 private:
  bool is_stretched() const { return stretch_ > 1; }

  // A stretched filter starts one cell early, since the first pixel lies before its first sample.
  double place(int pixel) const {
    return is_stretched() ? (pixel + 0.5) / stretch_ - 0.5 + own_.factor : pixel;
  }

  // Between two phases of the interpolator.
  WeightedRun pixel_run(int pixel, float* weights) const {
    const int depth = own_.interpolator_depth;
    const auto tap = [&](int k, int phase) {
      if (phase == own_.factor) phase = 0, --k;
      return k >= 0 && k < depth ? own_.interpolator[phase * depth + k] : 0;
    };
    const double at = place(pixel);
    const int phase = int(at) % own_.factor;
    for (int k = 0; k <= depth; ++k)
      weights[k] = tap(k, phase) + float(at - int(at)) * (tap(k, phase + 1) - tap(k, phase));
    return {weights, int(at) / own_.factor, depth + 1};
  }

  // How much of a point's response lies before its tap t. Between the sums, a cubic interpolates.
  double before(double t) const {
    if (t <= 0 || t >= length_) return t <= 0 ? 0 : sums_[length_];
    const int i = int(t);
    const double x = t - i, rise = sums_[i + 1] - sums_[i];
    const double left = sums_[i] - sums_[larger(i - 1, 0)] - rise;
    const double right = sums_[smaller(i + 2, length_)] - sums_[i + 1] - rise;
    return sums_[i] + x * (rise + (1 - x) * ((1 - x) * left - x * right) / 2);
  }

  WeightedRun point_run(int point, float* weights) const {
    using Place = std::int64_t;
    const double start = axis_.start + double(point) * own_.factor, per_pixel = 1 / stretch_;
    const auto pixel_at = [&](double t) {
      const double pixel = (start + t) * stretch_;
      return Place(pixel) - (double(Place(pixel)) > pixel ? 1 : 0);
    };
    Place first = pixel_at(0), last = is_stretched() ? pixel_at(length_) : first + length_ - 1;
    const bool repeats = axis_.is_folded && border_period(size_, border_) > 0;
    if (axis_.is_folded && !repeats) {
      // All that lies beyond an edge falls on one pixel, which for zeros is the first outside.
      const int outside = border_ == kBorderZero ? 1 : 0, end = size_ + outside;
      const auto clamped = [&](Place pixel) {
        return pixel < -outside ? -outside : pixel < end ? pixel : end - 1;
      };
      first = clamped(first), last = clamped(last);
    }
    int least = int(first), count = int(last - first + 1);
    if (repeats && last - first + 1 >= (border_ == kBorderWrap ? size_ : 2 * size_)) {
      least = 0, count = size_;
    } else if (repeats) {
      int most = least = border_index(first, size_, border_);
      for (Place pixel = first; border_ != kBorderWrap && pixel <= last; ++pixel) {
        const int source = border_index(pixel, size_, border_);
        least = smaller(least, source), most = larger(most, source);
      }
      if (border_ != kBorderWrap) count = most - least + 1;
    }
    double sum = 0;
    for (Place pixel = first; pixel <= last; ++pixel) {
      const double next =
          pixel == last ? sums_[length_] : before(double(pixel + 1) * per_pixel - start);
      const int at = (repeats ? border_index(pixel, size_, border_) : int(pixel)) - least;
      weights[at < 0 ? at + size_ : at] += float(next - std::exchange(sum, next));
    }
    return {weights, least, count};
  }

  const ImageRange& range_;
  const ImageAxis& own_;
  double value_, stretch_;
  int size_, border_;
  ImageAxis axis_;
  int core_width_;
  bool takes_core_ = false;      // the decimator does the core's work too
  int points_ = 0, length_ = 0;  // the taps of each, before they are stretched
  int pitch_ = 0;
  float *taps_ = nullptr, *point_weights_ = nullptr, *pixel_weights_ = nullptr;
  double* sums_ = nullptr;  // sums_[t] adds up a point's response before tap t
  WeightedRun *point_runs_ = nullptr, *pixel_runs_ = nullptr;
};

}  // namespace ff::kernels::image
