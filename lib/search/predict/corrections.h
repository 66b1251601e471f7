// Corrects the predicted error of a nest by what it was off for the fitted nests that are most like
// it: Gaussian process regression on a few neighbours.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "search/predict/candidate.h"
#include "search/predict/target_model.h"

namespace ff::search {

class Corrections {
 public:
  Corrections(const std::vector<Candidate>& fitted, TargetModel& model);

  // Sets the error and the spread of a nest. Any other tree keeps its own.
  void apply(Candidate& candidate) const;

 private:
  static constexpr int kFeaturesPerAxis = 11;
  // Scaled so that designs a distance of 1 apart are off in much the same way.
  using Features = std::array<float, 2 * kFeaturesPerAxis + 2>;
  struct Point {
    Features features = {};
    double snr_db = 0;    // as predicted
    double surprise = 0;  // in units of the usual one
  };

  std::optional<Point> point_of(const Node& tree) const;
  std::vector<const Point*> neighbours(const Point& point) const;

  TargetModel& model_;
  std::vector<Point> evidence_;  // by SNR
};

}  // namespace ff::search
