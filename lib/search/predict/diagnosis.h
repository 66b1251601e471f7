// Reads from a fitted 1D design what changing one of its parts would do to its error.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "search/predict/axis_model.h"

namespace ff::search {

// Whether a tree can be diagnosed: it is 1D, fitted, and holds its own taps.
bool can_diagnose(const Node& tree, const Target& target);

// Parts are named by their index in all_nodes(). Errors are shares of the target's energy.
class Diagnosis {
 public:
  Diagnosis(const Node& tree, const Target& target);

  // The target less the design's mean response.
  const std::vector<double>& residual() const { return residual_; }

  // The energy by which the response changes with another fitted part, no wider, in its place.
  double change(std::size_t part, const Node& replacement) const;
  // The output energy that the part gives for each unit of the energy of its own response.
  double gain(std::size_t part);
  // The residual that the part would cover with more taps at its ends.
  double residual_beside(std::size_t part, int front, int back) const;
  // The error that is added when the part's response goes through other resamplers.
  double resampling_change(std::size_t part, const Node& replacement);

 private:
  const Node& tree_;
  double unit_;
  std::vector<double> response_, residual_;
  std::map<std::size_t, double> gains_;
  std::map<std::size_t, AxisModel> models_;
};

}  // namespace ff::search
