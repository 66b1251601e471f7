// One axis of a resampled branch, and the least-squares problem that it sets the core.
//
// With R the prefilter's autocorrelation and f the factor, the mean error of a core c is
// |h|^2 - 2 c.b + c.A c, where b[j] = sum of h[d] R[d - centre(j)] / f, and A is the Toeplitz
// matrix of R[l f] convolved with itself, over f. In 2D both are products of the two axes'.
#pragma once

#include "conv/image/plan/design.h"
#include "conv/plan/spectrum.h"
#include "conv/plan/toeplitz.h"

namespace ffconv::image {

struct Resampler {
  int factor = 1;
  std::vector<float> taps = {1};
  double error = 0;  // predicted, with the other axis left as it is

  Rate rate() const { return {factor, int(taps.size()) / factor}; }
};

// A few that lose less than the budget. The first does not resample. If they `keep_level`, all
// their phases pass a constant alike.
std::vector<Resampler> resamplers_for(const Spectrum& spectrum, double budget, int most_factor,
                                      bool powers_of_two, bool keep_level);

class AxisProblem {
 public:
  // For a kernel of `size` taps. One tap of the core lies on the kernel's tap `middle`.
  AxisProblem(const Resampler& resampler, int size, int middle);

  bool is_solvable() const { return matrix_.is_factored(); }
  Rate rate() const { return resampler_.rate(); }

  // b, down each column.
  Matrix project(const Matrix& taps) const;
  // With A = L L', these divide by L and by L'. Squared lengths in between are energies.
  void whiten(Vector& values) const { matrix_.forward(values); }
  void unwhiten(Vector& values) const { matrix_.backward(values); }

  // Of a constant input and a core that sums to 1: the mean output, and that of the extreme phases.
  double mean_gain = 0, least_gain = 0, most_gain = 0;

  // For a core that starts at tap `first`, and a kernel whose first tap reads input `origin`.
  AxisDesign design(int first, int origin) const;

 private:
  const Resampler& resampler_;
  Vector lags_;
  int reach_, first_centre_, count_;
  BandedToeplitz matrix_;
};

}  // namespace ffconv::image
