// Predicts, for one target, the error of a tree before it is fitted.
#pragma once

#include <optional>
#include <vector>

#include "search/axis_model.h"

namespace ff::search {

class TargetModel {
 public:
  explicit TargetModel(const Target& target);

  const Target& target() const { return target_; }
  AxisModel& along(Axis axis) { return axes_[int(axis)]; }
  // The share of the energy that the first `rank` separable terms leave out.
  double rank_error(int rank) const;

  // For nested resamplers round one FIR, or in 2D round a sum of separable FIRs; else nothing.
  std::optional<double> error(const Node& tree);
  // What no fit of the tree can get below: the aliasing floors of the resamplers that hold all of
  // it, and the energy outside its support.
  double least_error(const Node& tree);

 private:
  const Target& target_;
  std::vector<AxisModel> axes_;
};

}  // namespace ff::search
