// The cheapest ways to reach each error along one axis with resamplers round an FIR.
#pragma once

#include <vector>

#include "search/predict/axis_model.h"
#include "search/predict/candidate.h"

namespace ff::search {

inline constexpr int kWidestFilter = 1024;  // a wider one takes too long to fit

struct AxisPlan {
  Stages stages;
  int core = 1;   // taps at the lowest rate
  int first = 0;  // the tap at which the response starts
  double error = 0;
  double cost = 0;
};

struct AxisBrief {
  Axis axis = Axis::x;
  int dims = 1;
  int earliest = 0;  // the first tap that a response may have
  ErrorRange errors;
  double core_weight = 1;  // how often the core runs, for each time that the stages do
};

std::vector<AxisPlan> plan_axis(AxisModel& model, const AxisBrief& brief);

// The resamplers of this factor that are worth trying below a total factor of `above`.
std::vector<Stage> stage_choices(AxisModel& model, int above, int factor, ErrorRange errors);

std::vector<int> factors_of(const Stages& stages);
Node resampled(Node child, Axis axis, const Stage& stage);
// The plan's resamplers round `core`, at the plan's place.
Node planned_tree(const AxisPlan& plan, Axis axis, Node core);
// The cost of `core` inside the plainest resampler of this factor, which may be 1.
double cost_below(const Node& core, Axis axis, int factor, int dims);
// An FIR, or in 1D an FFT if that is cheaper below this total factor.
Node dense_leaf(Axis axis, int width, int factor, int dims);

}  // namespace ff::search
