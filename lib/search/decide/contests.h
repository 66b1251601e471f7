// The search against the baselines: the figures, and the closing rounds that settle them. Each
// function takes designs that are timed or only fitted, and a design may come as both.
#pragma once

#include <vector>

#include "base/json.h"
#include "search/decide/entry.h"

namespace ff::decide {

// The SNRs at which both sides should sample again. Turns count from 1.
std::vector<double> closing_aims(const Entries& designs, int turn);

// The untimed designs that could change a figure, the most urgent first.
Entries closing_candidates(const Entries& designs, int turn);

// The figures of one target's designs: a line of comparison.jsonl, less the target.
Json comparison(const Entries& designs);

}  // namespace ff::decide
