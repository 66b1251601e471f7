// The plain double-precision meaning of a tree. Fits, passes and kernels are tested against it.
#pragma once

#include "design/tree.h"
#include "dsp/taps.h"

namespace ff {

// A signal or an image that is zero outside its grid, whose first value lies at (x0, y0).
struct Patch {
  Grid grid;
  int x0 = 0;
  int y0 = 0;

  double at(int x, int y = 0) const;
};

// The whole output of a fitted tree, with the target's taps set where it uses them.
Patch interpret(const Node& root, const Patch& input);

// The output for a unit impulse at (x, y), moved back so that index n stands for tap n.
Patch impulse_response(const Node& root, int x = 0, int y = 0);

}  // namespace ff
