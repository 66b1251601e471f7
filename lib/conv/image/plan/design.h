// What the planner for pictures works on, and what it makes. kernels/image/image_plan.h defines
// the sums.
#pragma once

#include <limits>
#include <string>
#include <vector>

#include "conv/image/plan/matrix.h"
#include "kernels/image/image_cost.h"

namespace ffconv::image {

using namespace ::ff::kernels::image;

inline constexpr double kNever = std::numeric_limits<double>::infinity();

// out[y][x] = sum of taps[j][i] in[y + top + j][x + left + i]
struct Kernel {
  Matrix taps;
  int left = 0, top = 0;
};

// The interpolator is the prefilter backwards.
struct AxisDesign {
  int factor = 1, start = 0;
  std::vector<float> prefilter = {1}, interpolator = {1};

  int depth() const { return int(prefilter.size()) / factor; }
};

struct CoreDesign {
  ImageCore::Kind kind = ImageCore::kAbsent;
  int width = 1, height = 1, terms = 0;
  std::vector<float> taps = {};
  std::vector<int> places = {};
};

struct BranchDesign {
  AxisDesign x, y;
  CoreDesign core;
};

struct Design {
  BranchDesign main, detail;
  double error = 0;  // the energy of the response's error, in the mean over its phases
  double cost = kNever;
};

// It points into the design.
ImagePlan plan_of(const Design& design);
std::string structure_of(const Design& design);

}  // namespace ffconv::image
