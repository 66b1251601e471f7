// Predicted cycles for each sample, of the kernels that take their taps at run time.
#pragma once

#include "conv/plan/design.h"

namespace ffconv {

// What it takes to start a kernel, wait for its first result and move its buffer on.
constexpr double kCyclesPerStage = 45;

// SSE2 multiplies and adds in two steps.
constexpr double multiply_add_cost(int lanes) { return lanes == 4 ? 0.8 : lanes == 8 ? 0.6 : 0.54; }

constexpr double fir_cost(int width, int lanes, double call) {
  // A few vectors do not keep the multipliers busy.
  const double few = lanes == 16 ? 0.8 : call <= lanes ? 2 : 3;
  const double waiting = width * (call < 8 * lanes ? few : 0.3) / call;
  return (width * multiply_add_cost(lanes) + 2.5) / lanes + waiting + kCyclesPerStage / call;
}

constexpr double sparse_cost(int count, int lanes, double call) {
  const double waiting = count * (call < 8 * lanes ? 3 : 0.3) / call;
  return (count * (lanes == 16 ? 1.2 : 0.9) + 2.5) / lanes + waiting + kCyclesPerStage / call;
}

// Down and up again, for each sample at the higher rate.
constexpr double resampler_cost(int factor, int width, int lanes, double call) {
  if (width < 2 * factor) width = 2 * factor;  // then loads and stores are the limit
  const bool packs = lanes % factor == 0;      // several outputs share a vector
  const int group = packs ? factor : lanes, vectors = (width + group - 1) / group;
  const bool is_aligned = factor % lanes == 0 || factor == lanes / 2;
  const double tidy = lanes == 16 ? multiply_add_cost(lanes) : 1.2 * multiply_add_cost(lanes);
  const double each = tidy * (is_aligned ? 1 : lanes == 16 && factor != 4 ? 1.9 : 1.25);
  const double down = (vectors * each + 1.2) * group / lanes / factor;
  const int parts = (factor + lanes - 1) / lanes, depth = width / factor;
  const double store = factor % lanes == 0 ? 1 : 1.8;
  const double up = (depth * tidy + store) * parts / (packs ? lanes : factor);
  // The way down works on a whole vector of outputs, however few are wanted.
  const double waste = call < factor * lanes ? factor * lanes / call : 1;
  const bool unrolls = 16 % factor == 0 && depth <= 4 && (is_aligned || lanes < 16);
  const double loops = 16 % factor == 0 && depth <= 4 ? 0 : 0.8 / lanes;
  // Other factors leave the ends of a call out of step with the vectors.
  return (down * waste + up) * (unrolls ? 0.8 : 1) + loops +
         (packs || is_aligned ? 2 : 3) * kCyclesPerStage / call;
}

}  // namespace ffconv
