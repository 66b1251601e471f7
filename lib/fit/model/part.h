// One filter of a tree, as the fit sees it: taps that depend on a few values.
#pragma once

#include <variant>
#include <vector>

#include "design/tree.h"
#include "fit/model/signal.h"

namespace ff {

struct TowerPart {
  Tower* tower;
  int factor;
  double gain;
};

// It points into its tree. A TIIR's values are b0, b1, 1 - a1 - a2 and 1 + a2: the last two are
// zero for a pole at 1 and for a pair on the unit circle, so stability is a bound on each.
struct Part {
  std::variant<std::vector<double>*, Sparse*, Tiir*, TowerPart> source;
  const Node* node;       // that holds it
  bool is_exact = false;  // its taps are the target's

  Signal taps() const;
  std::vector<double> values() const;
  // Values past a bound are moved onto it.
  void set_values(const double* values) const;
  // -1 or 1 if the value lies on its lower or upper bound, else 0.
  int bound(int value) const;

  // The noise power that float32 code adds for each unit of power that passes through the value.
  // As a penalty, it rules out large parts that cancel.
  double rounding_noise(int value) const;

  // Whether each value is one tap, and where those taps lie.
  bool is_linear() const;
  int tap_index(int value) const;
  // For the other parts: the derivative of the taps by each value.
  std::vector<Signal> slopes() const;
};

bool holds_tiir(const Node& tree);

// Moves the end that the recursion reaches last.
void set_width(Tiir& tiir, int width);

// Sets the delays and gains from `taps`, which fill the window.
void keep_largest_taps(Sparse& sparse, const std::vector<double>& taps);

}  // namespace ff
