// A tree multiplied out: a sum of products, each of one path along x and one along y.
//
// Factors are powers of two, so every path comes down to one filter, one decimation and its
// expansion, and one more filter. All inner products then follow from correlations of the two.
#pragma once

#include <array>
#include <vector>

#include "design/tree.h"
#include "fit/model/part.h"
#include "fit/model/signal.h"

namespace ff {

// A part with its taps `spacing` apart, or a comb that keeps the multiples of `spacing`.
struct Stage {
  static constexpr int kComb = -1;
  int part = kComb;
  int spacing = 1;
  int delay = 0;
};

inline constexpr int kBefore = 0, kAfter = 1;

struct Path {
  int factor = 1;
  // Before and after the deepest decimation, each listed from there outwards.
  std::array<std::vector<Stage>, 2> sides;
};

// An impulse at p comes out as the sum, over i = -p modulo factor, of before[i] after[n - i].
struct Chain {
  int factor = 1;
  std::array<Signal, 2> sides = {impulse(), impulse()};

  Span span() const;
};

using Product = std::array<Chain, 2>;  // along x and y

struct Network {
  // The tree has all its parameters, and has to outlive the network.
  explicit Network(Node& tree);

  std::vector<Signal> part_taps() const;
  std::vector<Product> products() const;
  // Of all paths together. The time of a step grows with its square.
  int stage_count() const;

  std::vector<Part> parts;
  std::vector<std::array<Path, 2>> paths;
  std::array<int, 2> period = {1, 1};
};

// Taps at the spacing and delay of a stage.
Signal placed(Signal taps, const Stage& stage);
// Runs `signal` through stages `from` up to `to`.
Signal run_stages(Signal signal, const std::vector<Stage>& stages, int from, int to,
                  const std::vector<Signal>& part_taps);

Chain time_invariant(Signal taps);
// Means are over all phases.
Signal mean_response(const Chain& chain);
double mean_dot(const Chain& a, const Chain& b);
// The output at phases 0 to period - 1, for a constant input of 1.
std::vector<double> flat_response(const Chain& chain, int period);

// mean_dot is the dot product of this and the correlation of the chains' `side`.
Signal opposite_correlation(const Chain& a, const Chain& b, int side, Span lags);

}  // namespace ff
