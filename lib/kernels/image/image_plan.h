// A 2D filter whose taps are set while the program runs. Nothing here depends on the vector width.
//
// Along each axis, with f the factor, every sum runs forwards through its input:
//   low[i] = sum of prefilter[t] x[start + i f + t]
//   filtered[i] = sum of core[j] low[i + j]
//   y[i f + p] = sum of interpolator[p depth + k] filtered[i + k]
#pragma once

#include <cstddef>

namespace ff::kernels::image {

// The sum of weights[t] x[first + t].
struct WeightedRun {
  const float* weights;
  int first, count;

  int end() const { return first + count; }
  // The sample that an anchored sum starts from. At a border that may be one that outweighs all.
  int anchor() const {
    return weights[0] > 0.25F ? 0 : weights[count - 1] > 0.25F ? count - 1 : count / 2;
  }
};

inline constexpr float kUnitTap[] = {1};

struct ImageAxis {
  int factor = 1, start = 0;
  int prefilter_depth = 1, interpolator_depth = 1;  // their taps over the factor
  const float *prefilter = kUnitTap, *interpolator = kUnitTap;

  // An axis that is set up for one size of image may list its sums instead. Then the depths are the
  // most that overlap. Folded sums hold the border: they lie within -1 to twice the size.
  const WeightedRun *points = nullptr, *pixels = nullptr;
  bool is_folded = false;

  bool resamples() const { return factor > 1 || points != nullptr; }
  WeightedRun down(int point) const {
    if (points != nullptr) return points[point];
    return {prefilter, start + point * factor, prefilter_depth * factor};
  }
  WeightedRun up(int pixel) const {
    if (pixels != nullptr) return pixels[pixel];
    return {interpolator + pixel % factor * interpolator_depth, pixel / factor, interpolator_depth};
  }
};

struct ImageCore {
  enum Kind : int {
    kAbsent,
    kDirect,     // the taps lie row by row
    kSeparable,  // each term is a column of taps, then a row
    kSparse,     // each term is one tap, at an x and a y in `places`
    kRuns,       // as kSparse, on the sums of the rows above y
    kFft,        // as kDirect
  };
  Kind kind = kAbsent;
  int width = 1, height = 1, terms = 0;
  const float* taps = nullptr;
  const int* places = nullptr;

  // These mix a whole block, so their rounding depends on where it lies.
  bool works_in_blocks() const { return kind == kRuns || kind == kFft; }
};

struct ImageBranch {
  ImageAxis x, y;
  ImageCore core;
};

struct ImagePlan {
  ImageBranch main;
  ImageBranch detail = {};  // is added, if it has a core; it neither resamples nor works in blocks
  // If every sum of a separable plan has a gain of 1, it equals one of its values, the anchor, plus
  // the weighted differences from it. Floats that are summed so keep a flat area exactly as it is.
  bool is_anchored = false;
};

}  // namespace ff::kernels::image
