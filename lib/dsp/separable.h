// A kernel as a sum of outer products.
#pragma once

#include <vector>

#include "dsp/taps.h"

namespace ff {

// One outer product: taps.at(i, j) is the sum over terms of x[i] y[j]. Both vectors have the norm
// sqrt(singular_value).
struct SeparableTerm {
  double singular_value = 0;
  std::vector<double> x, y;
};

struct Separation {
  // Largest first. In each, the first value of x that reaches a third of its peak is positive.
  std::vector<SeparableTerm> terms;
  // Of the taps minus the terms, or 0 if rounding the taps to float32 would change as much.
  double energy_left = 0;
};

// At most `most` terms (40 or more), in a time proportional to `most` times the area. If they leave
// nothing, they are the singular terms. If they do, the first half are close to those, and all
// together still have the sum of the taps.
Separation separate(const Grid& taps, int most);

}  // namespace ff
