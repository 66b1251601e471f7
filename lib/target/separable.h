// A kernel as a sum of outer products.
#pragma once

#include <vector>

#include "target/target.h"

namespace ff {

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
