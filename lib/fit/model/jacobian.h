// The Jacobian J of the residual over all phases. It is never stored: J'J and J'r come from
// correlations along one axis at a time.
#pragma once

#include <array>
#include <vector>

#include "fit/model/problem.h"
#include "fit/model/slopes.h"
#include "fit/solve/tiled_matrix.h"

namespace ff {

class Jacobian {
 public:
  // At the problem's present values, which gave `here`.
  Jacobian(const Problem& problem, const Evaluation& here);

  TiledMatrix gram() const;
  // J'r, where r is the residual of `at`, which may be at other values than J.
  std::vector<double> gradient(const Evaluation& at) const;

 private:
  struct Along {
    ChainSlopes slopes;
    std::vector<double> flat, flat_slopes;
  };

  void add_flat_gram(TiledMatrix& gram, int axis) const;
  void add_gram_across_axes(TiledMatrix& gram) const;
  void add_flat_gradient(std::vector<double>& gradient, const std::vector<double>& errors) const;

  const Problem& problem_;
  std::vector<std::array<Along, 2>> products_;
  std::vector<double> towards_goal_;  // J' times the goal's kernel
};

}  // namespace ff
