// Predicts, for one target, the error of a tree before it is fitted.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "search/predict/axis_model.h"
#include "target/weight.h"

namespace ff::search {

// Nested resamplers round one FIR, or in 2D round a sum of separable FIRs.
struct Nest {
  std::array<Stages, 2> stages;  // of each axis
  int rank = 1;
};

// Nothing for a tree of another form.
std::optional<Nest> nest_of(const Node& tree, int dims);

class TargetModel {
 public:
  // With a weight, the errors of resampling are shares of the weighted energy.
  explicit TargetModel(const Target& target, const std::optional<Weight>& weight = {});

  const Target& target() const { return target_; }
  AxisModel& along(Axis axis) { return axes_[int(axis)]; }
  // The share of the energy that the first `rank` separable terms leave out.
  double rank_error(int rank) const;

  // Nothing, unless the tree is a nest.
  std::optional<double> error(const Node& tree);
  // What no fit of the tree can get below: the aliasing floors of the resamplers that hold all of
  // it, and the energy outside its support.
  double least_error(const Node& tree);

 private:
  const Target& target_;
  std::vector<AxisModel> axes_;
};

}  // namespace ff::search
