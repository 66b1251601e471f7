// Guided sampling: predicts the error of many designs, and proposes the few that promise most.
#pragma once

#include "search/random.h"
#include "search/request.h"

namespace ff::search {

// Plans from the target, rescaled examples, and variations of the fitted designs.
void propose_guided(const Request& request, Random& random, Proposals& proposals);

// Variations of the fitted designs alone, for a baseline whose outline has to stay.
void propose_resized(const Request& request, Random& random, Proposals& proposals);

// The paper's exploit step: random moves from the leading designs.
void propose_random_variations(const Request& request, Random& random, Proposals& proposals);

}  // namespace ff::search
