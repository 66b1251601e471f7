// A kernel as a sum of outer products.
#pragma once

#include <vector>

#include "target/target.h"

namespace ff {

// The singular terms, largest first. What is left out is no more than rounding the taps to float32
// would change. In each term, the first value of x that reaches a third of its peak is positive.
std::vector<SeparableTerm> separable_terms(const Grid& taps);

}  // namespace ff
