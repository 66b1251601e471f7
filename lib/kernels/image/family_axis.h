// One member of a 2D family, set up for one axis of an image.
#pragma once

#include "kernels/image/family_columns.h"
#include "kernels/image/family_fold.h"
#include "kernels/image/family_planes.h"
#include "kernels/simd/series.h"
#include "kernels/simd/sizes.h"

namespace ff::kernels {

using WriteOutput = void (*)(const Frame& frame, const OutputRows& output);

// What runs between the resamplers of the columns.
struct LowRateKernels {
  void (*row_down)(const float* in, float* out, Index count) = nullptr;
  decltype(&fir_along_row<1, true, 0, 1, float>) row_core = nullptr;
  decltype(&mix_rows<1, 1, 1, float>) column_core = nullptr;
  void (*row_up)(const float* in, float* out, Index count) = nullptr;
};

template <class Spec, bool Anchored>
constexpr LowRateKernels low_rate_kernels() {
  LowRateKernels kernels;
  if constexpr (Spec::factor <= kBatchedFactor) {
    kernels.row_core = fir_along_row<Spec::width, Spec::symmetric, 0, 1, float, Anchored>;
    kernels.column_core = mix_rows<Spec::width, 1, low_batch(Spec::factor), float, Anchored>;
  } else {
    kernels.row_core = [](const float* in, const float* taps, Index /*spacing*/,
                          Destination<float> to,
                          Index count) { any_row_core(in, taps, Spec::width, to.row, count); };
    kernels.column_core = [](const void* const* in, const float* taps, float* out, Index /*pitch*/,
                             Index count) { any_column_core(in, taps, Spec::width, out, count); };
  }
  if constexpr (Spec::factor < kFoldedFactor) {
    kernels.row_down = PlaneDown<Spec, Anchored>::run;
    kernels.row_up = PlaneUp<Spec, Anchored>::run;
  }
  return kernels;
}

// A range's structure, and the kernels that were compiled for it. With f the factor:
//   low[i] = sum of prefilter[t] x[start + i f + t]
//   filtered[i] = sum of core[j] low[i + j]
//   y[i f + p] = sum of interpolator[k f + p] filtered[i + k]
struct ImageRange {
  Series series;
  int factor, start, prefilter_depth, interpolator_depth;
  const float *prefilter, *interpolator;

  // Reads the image's rows: the FIR, or the prefilter of a small factor.
  decltype(&fir_down_pixels<1, true>) down_columns = nullptr;
  decltype(&fir_along_pixels<1, true>) along_rows = nullptr;  // the FIR
  LowRateKernels for_integers = {}, for_floats = {};
  WriteOutput write = nullptr;
  WriteOutput write_two_cells = nullptr;  // where both fit into one call, and share their loads

  const LowRateKernels& low_rate(int type) const {
    return type == kFloat ? for_floats : for_integers;
  }
};

template <class Spec>
constexpr ImageRange image_range() {
  constexpr int kFactor = Spec::factor, kDepth = length(Spec::interpolator) / kFactor;
  ImageRange range = {
      {Spec::from, Spec::to, Spec::width, length(Spec::series) / Spec::width, Spec::series},
      kFactor,
      Spec::start,
      length(Spec::prefilter) / kFactor,
      kDepth,
      Spec::prefilter,
      Spec::interpolator};
  if constexpr (kFactor == 1) {
    range.along_rows = fir_along_pixels<Spec::width, Spec::symmetric>;
    range.down_columns = fir_down_pixels<Spec::width, Spec::symmetric>;
  } else {
    // Only at small factors does anchoring cost enough to be left out for integers.
    range.for_integers = low_rate_kernels<Spec, (kFactor > kBatchedFactor)>();
    range.for_floats = low_rate_kernels<Spec, true>();
    range.write = write_output_rows<smaller(kFactor, OutputRows::kMost), kDepth>;
    if constexpr (2 * kFactor <= OutputRows::kMost)
      range.write_two_cells = write_output_rows<OutputRows::kMost, kDepth + 1>;
    if constexpr (kFactor <= kBatchedFactor)
      range.down_columns = decimate_pixels<length(Spec::prefilter), kFactor>;
  }
  return range;
}

// Stretching interpolates between phases, which takes one low-rate sample more.
template <class Spec>
constexpr WriteOutput kWriteStretched =
    write_output_rows<OutputRows::kMost, length(Spec::interpolator) / Spec::factor + 1>;

// The pixels that are made of the same filtered samples are a cell.
class FamilyAxis {
 public:
  const ImageRange* range = nullptr;
  Array<float> core;
  int core_width = 0;  // 1 if the fold has taken the core in
  int depth = 0;       // of the interpolator
  int filtered = 0;    // samples
  WriteOutput write = nullptr;
  bool folds = false;
  Fold fold;

  // With `write_stretched`, the filter is made `stretch` times as wide.
  bool create(const ImageRange& chosen, double value, int size, int border, double stretch = 1,
              WriteOutput write_stretched = nullptr) {
    range = &chosen;
    is_stretched_ = write_stretched != nullptr;
    const bool is_mostly_border =
        range->factor > kBatchedFactor && range->series.width * range->factor > size;
    folds = is_stretched_ || is_mostly_border || range->factor >= kFoldedFactor;
    write = is_stretched_ ? write_stretched : range->write;
    stretch_ = stretch;
    core_width = range->series.width;
    depth = range->interpolator_depth + (is_stretched_ ? 1 : 0);
    filtered = cell_of(size - 1) + depth;
    if (!core.create(core_width)) return false;
    range->series.evaluate(value, core.data());
    return !folds || create_fold(size, border);
  }

  bool is_fir() const { return range->factor == 1 && !folds; }
  int points() const { return filtered + core_width - 1; }
  int cell_of(int pixel) const {
    return (is_stretched_ ? int(place(pixel)) : pixel) >> __builtin_ctz(range->factor);
  }

  // Of the filtered samples from the pixel's cell on.
  void weights_of(int pixel, float* weights, Index pitch) const {
    const int factor = range->factor;
    const auto tap = [&](int k, int phase) {
      if (phase == factor) phase = 0, --k;
      return k >= 0 && k < range->interpolator_depth ? range->interpolator[k * factor + phase] : 0;
    };
    const double at = place(pixel);
    const int phase = int(at) & (factor - 1);
    const auto part = float(at - int(at));
    for (int k = 0; k < depth; ++k) {
      weights[k * pitch] = tap(k, phase);
      if (is_stretched_) weights[k * pitch] += part * (tap(k, phase + 1) - tap(k, phase));
    }
  }

 private:
  // A stretched filter starts one cell early, since the first pixel lies before its first sample.
  double place(int pixel) const {
    return is_stretched_ ? (pixel + 0.5) / stretch_ - 0.5 + range->factor : pixel;
  }

  bool create_fold(int size, int border) {
    const int factor = range->factor, prefilter_depth = range->prefilter_depth;
    // Across a short axis the copies of a pixel reach more points than there are filtered samples.
    const double copies = 1 + (core_width + depth) * factor * stretch_ / size;
    const bool takes_core =
        factor <= kBatchedFactor ||
        copies * prefilter_depth > smaller(filtered, core_width + prefilter_depth);
    const int width = takes_core ? core_width : 1, length = (width - 1 + prefilter_depth) * factor;
    Array<double> sums;
    if (!sums.create(length + 1)) return false;
    for (int j = 0; j < width; ++j) {
      const double tap = takes_core ? core[j] : 1;
      for (int t = 0; t < prefilter_depth * factor; ++t)
        sums[j * factor + t + 1] += tap * range->prefilter[t];
    }
    for (int t = 0; t < length; ++t) sums[t + 1] += sums[t];
    if (takes_core) core[0] = core_width = 1;
    const int start = range->start - (is_stretched_ ? factor : 0);
    return fold.create({sums.data(), length, factor, start, points(), stretch_}, size, border);
  }

  bool is_stretched_ = false;
  double stretch_ = 1;
};

}  // namespace ff::kernels
