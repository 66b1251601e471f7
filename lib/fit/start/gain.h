// Moving gain between the stages of a tree.
#pragma once

#include "design/tree.h"

namespace ff {

// Multiplies a fitted tree's response by `gain`, or returns false if exact taps prevent that.
bool amplify(Node& tree, double gain);

// Without changing the response, gives all stages but the last one of each cascade, and all
// resampling filters, a gain near 1. Signals then stay well within the range of float32.
void balance(Node& tree);

// Rounds taps and gains to the shortest decimals that give the same float32.
void round_to_float(Node& tree);

}  // namespace ff
