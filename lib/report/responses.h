// Plots of a design's response beside its target's.
#pragma once

#include <string>
#include <vector>

#include "target/target.h"

namespace ff {

struct Figure {
  std::string caption;  // HTML
  std::string script;   // for draw()
};

// Impulse response, frequency response and error. `tree` has the target's taps bound.
std::vector<Figure> response_figures(const Node& tree, const Target& target);

Figure kernel_figure(const Target& target);

}  // namespace ff
