// A target as it looks from inside some resamplers, and the least-squares core for it there.
#pragma once

#include <optional>

#include "conv/plan/design.h"

namespace ffconv {

struct Core {
  int offset;
  std::vector<float> taps;
  double error;
};

// Over all phases, the mean squared error of a core c is energy - 2 b'c + c'Ac. A is Toeplitz, and
// both it and b follow from those of the rate above, so nested resamplers cost no more than one.
class Branch {
 public:
  // At the full rate, with the target that many samples late.
  Branch(const std::vector<float>& taps, int latency);

  Branch inside(const Resampler& resampler) const;

  // The fewest taps in a row whose error is within the budget, if any are.
  std::optional<Core> shortest_core(double budget) const;

  int factor() const { return factor_; }
  int size() const { return int(matches_.size()); }

 private:
  Branch() = default;

  double energy_ = 0;
  int factor_ = 1;
  std::vector<double> matches_;  // b: of the target with the mean response of each tap
  std::vector<double> lags_;     // the autocorrelation of the whole way down, at this rate
};

}  // namespace ffconv
