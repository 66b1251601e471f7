// The cheapest way to run given taps at one rate.
#pragma once

#include "conv/plan/design.h"

namespace ffconv {

struct Excerpt {
  int first = 0, width = 0;
  double error = 0;  // the energy that it leaves out
};

// The fewest taps in a row that leave out no more than `budget`. There is at least one.
Excerpt shortest_excerpt(const float* taps, int count, double budget);

// A dense part of that width, without its taps, for calls of that length. An FFT may use up the
// offset, and if `latency` allows even more: its offset is then negative.
Part cheapest_part(int offset, int width, const Wishes& wishes, double call, int latency = 0);

// The cheapest of an excerpt and of the largest taps alone, which leaves out at most `budget`.
Design plain_design(const float* taps, int count, double budget, const Wishes& wishes);

}  // namespace ffconv
