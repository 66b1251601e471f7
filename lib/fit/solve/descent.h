// The stages that take a started tree to the nearest optimum.
#pragma once

#include "fit/solve/solver.h"

namespace ff {

// Solves for the widest FIR of each product, in which the response is linear, along x and then y.
void solve_cores(Node& tree, const Goal& goal, const Freedom& is_free);

// Shortens TIIRs and moves sparse taps where that seems to lower the loss. Returns whether it did.
bool improve_delays(Node& tree, const Goal& goal);

}  // namespace ff
