// Plots of a design's response beside its target's.
#pragma once

#include <string>
#include <vector>

#include "target/mask.h"

namespace ff {

struct Figure {
  std::string caption;  // HTML
  std::string script;   // for draw()
};

// Impulse response, frequency response and error, and the bands of the mask if there is one.
// `tree` has the target's taps bound.
std::vector<Figure> response_figures(const Node& tree, const Target& target, const Mask& mask);

Figure kernel_figure(const Target& target);

}  // namespace ff
