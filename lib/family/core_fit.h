// Solves for the core between fixed resamplers, which is a linear problem.
#pragma once

#include <vector>

#include "design/family.h"
#include "family/formulas.h"

namespace ff {

// The tree's resamplers, if it has any, round a core of another width, centred on index 0.
Node with_core_width(Node tree, int width);

// Of a tree with its taps, against centred ones.
FamilyQuality member_quality(const Node& tree, const std::vector<double>& target);

// The tree with the core that has the least squared error, among those whose taps sum to 1.
Node fit_core(Node tree, const std::vector<double>& target);

// Interpolates such cores over the range, and measures the result between the nodes too.
FamilyRange fit_range(const Node& tree, const Formula& formula, double from, double to);

}  // namespace ff
