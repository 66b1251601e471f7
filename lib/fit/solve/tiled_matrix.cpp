#include "fit/solve/tiled_matrix.h"

#include <cmath>

#include "dsp/eigen.h"
// After dsp/eigen.h, which sets the warnings.
#include <Eigen/Cholesky>

namespace ff {

TiledMatrix::TiledMatrix(int size)
    : size_(size),
      tiles_across_((size + kTile - 1) / kTile),
      tiles_(tiles_across_ * tiles_across_) {}

auto TiledMatrix::view(int row, int column) {
  return Eigen::Map<Eigen::MatrixXd, 0, Eigen::OuterStride<>>(
      &at(row * kTile, column * kTile), extent(row), extent(column), Eigen::OuterStride<>(kTile));
}

auto TiledMatrix::view(int row, int column) const {
  return Eigen::Map<const Eigen::MatrixXd, 0, Eigen::OuterStride<>>(
      tiles_[row * tiles_across_ + column].front().values, extent(row), extent(column),
      Eigen::OuterStride<>(kTile));
}

bool TiledMatrix::factor() {
  for (int k = 0; k < tiles_across_; ++k) {
    auto pivot = view(k, k);
    const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> cholesky(pivot);
    if (cholesky.info() != Eigen::Success || !std::isfinite(pivot.trace())) return false;
    for (int i = k + 1; i < tiles_across_; ++i) {
      if (!has(i, k)) continue;
      auto below = view(i, k);
      // Column by column: at this size, Eigen's triangular solver is several times slower.
      for (int j = 0; j < kTile; ++j) {
        below.col(j).noalias() -= below.leftCols(j) * pivot.row(j).head(j).transpose();
        below.col(j) *= 1 / pivot(j, j);
      }
      for (int j = k + 1; j <= i; ++j) {
        if (!has(j, k)) continue;
        view(i, j).noalias() -= below * view(j, k).transpose();
        work_ += double(extent(i)) * extent(j) * kTile;
      }
    }
  }
  return true;
}

std::vector<double> TiledMatrix::solve(std::vector<double> right_side) const {
  Eigen::VectorXd solution = Eigen::Map<Eigen::VectorXd>(right_side.data(), size_);
  const auto piece = [&](int k) { return solution.segment(k * kTile, extent(k)); };
  for (int k = 0; k < tiles_across_; ++k) {
    auto own = piece(k);
    for (int j = 0; j < k; ++j) {
      if (has(k, j)) own.noalias() -= view(k, j) * piece(j);
    }
    view(k, k).triangularView<Eigen::Lower>().solveInPlace(own);
  }
  for (int k = tiles_across_ - 1; k >= 0; --k) {
    auto own = piece(k);
    for (int i = k + 1; i < tiles_across_; ++i) {
      if (has(i, k)) own.noalias() -= view(i, k).transpose() * piece(i);
    }
    view(k, k).transpose().triangularView<Eigen::Upper>().solveInPlace(own);
  }
  std::copy_n(solution.data(), size_, right_side.begin());
  return right_side;
}

}  // namespace ff
