// The time-invariant part of a fitted 1D design: its impulse response, averaged over the phases.
#pragma once

#include <span>
#include <vector>

#include "design/tree.h"

namespace ff::search {

// One value for each index of the tree's support. No node may take its taps from the target.
std::vector<double> mean_response(const Node& tree);

double energy_of(std::span<const double> taps);

}  // namespace ff::search
