// Predicts the error of nested resamplers round an FIR, along one axis of a target.
#pragma once

#include <array>
#include <map>
#include <vector>

#include "design/bounds.h"
#include "target/spectrum.h"

namespace ff::search {

// One resampler, by the widths of its filters.
struct Stage {
  int factor = 2;
  int prefilter = 2;
  int interpolator = 2;
};

// Outermost first.
using Stages = std::vector<Stage>;

Stage stage_of(const Resample& op);
int total_factor(const Stages& stages);
// The width of the response, with `core` taps at the lowest rate.
int support_width(const Stages& stages, int core);
// The part of it that follows the target closely: the rest is the filters' skirts.
double useful_width(const Stages& stages, int core);

// All errors are shares of `unit`, the energy of the whole target.
class AxisModel {
 public:
  AxisModel(Spectrum spectrum, const std::vector<double>& profile, double unit);
  AxisModel(const std::vector<double>& taps, double unit);

  int taps() const { return int(before_.size()) - 1; }
  // The strongest tap.
  int peak() const { return peak_; }
  double energy() const { return before_.back(); }

  // The aliasing floor of a total factor.
  double floor(int factor);
  // Of one filter of a resampler that lies below a total factor of `above`.
  double leakage(int above, int factor, int width);
  // The energy outside these taps.
  double outside(double first, double last) const;
  // A narrow span that leaves at most `error` outside.
  Span window(double error) const;
  // The span of this width that leaves least outside.
  Span best_span(int width) const;
  // Where a response of these stages and this width should start, for the same.
  int best_start(const Stages& stages, int width);

  // What the stages lose, whatever lies inside them.
  double resampling_error(const Stages& stages);
  // Of a fitted design with these stages and this support.
  double error(const Stages& stages, Span support);

 private:
  Spectrum spectrum_;
  // The energy before tap n, and from tap n on: apart, so that both ends keep their precision.
  std::vector<double> before_, from_;
  int peak_;
  std::map<int, double> floors_;
  std::map<int, int> best_starts_;
  std::map<std::array<int, 3>, double> leakages_;
};

}  // namespace ff::search
