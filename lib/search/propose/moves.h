// Small changes to a design. A changed tree keeps the parameters that still apply, as a warm start.
#pragma once

#include <vector>

#include "search/predict/diagnosis.h"

namespace ff::search {

struct Move {
  Node tree;
  // A guess at the new error, for trees that no model covers: the old one times `error_ratio`,
  // plus `added_error`.
  double error_ratio = 1;
  double added_error = 0;
  bool reshapes = false;  // whether more than widths and offsets changed
};

struct MoveContext {
  int dims = 1;
  Diagnosis* diagnosis = nullptr;  // of the tree; it makes the guesses far better
  bool only_leaf_widths = false;
};

// Every single change: widths and ends, factors, splitting and merging of resamplers, terms of
// sums, and one kind of node for another.
std::vector<Move> moves_of(const Node& tree, const MoveContext& context);

}  // namespace ff::search
