// The derivatives of a chain by its values, and their inner products.
#pragma once

#include <vector>

#include "fit/model/network.h"
#include "fit/model/problem.h"
#include "fit/solve/tiled_matrix.h"

namespace ff {

// Columns of the Jacobian that differ only by a delay: each is the chain, with `base` delayed by
// one of `shifts` in place of one side.
struct SlopeFamily {
  int side = kAfter;
  Signal base;
  int step = 1;             // divides every shift
  std::vector<int> shifts;  // ascending
  std::vector<int> columns;
};

struct ChainSlopes {
  Chain chain;
  std::vector<SlopeFamily> families;
  std::vector<int> columns;  // of all families, in their order
};

ChainSlopes chain_slopes(const Problem& problem, const Path& path, const Chain& chain,
                         const std::vector<Signal>& part_taps);

// For each column, its mean dot product with `other`.
std::vector<double> slope_dots(const ChainSlopes& slopes, const Chain& other);

// Column by column, the derivative of flat_response.
std::vector<double> flat_slopes(const ChainSlopes& slopes, int period);

// Adds `weight` times the mean dot products of a's columns with b's, and of b's with a's unless
// the two are one object.
void add_gram(TiledMatrix& gram, const ChainSlopes& a, const ChainSlopes& b, double weight);

}  // namespace ff
