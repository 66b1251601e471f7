// How much of each signal of a schedule is computed.
#pragma once

#include <array>
#include <vector>

#include "schedule/schedule.h"

namespace ff::lowering {

// Along x and y.
struct Place {
  std::array<int, 2> factor = {1, 1};
  std::array<double, 2> halo = {0, 0};  // beyond the image; a stream has none
  bool packed = false;                  // it has no columns beyond the image
};

// For each signal, the full-rate samples that later stages need beyond those of the output.
std::vector<double> halos_of(const Schedule& schedule, Axis axis);

std::vector<Place> places_of(const Schedule& schedule, int dims);

}  // namespace ff::lowering
