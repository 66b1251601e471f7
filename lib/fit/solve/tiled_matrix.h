// A symmetric matrix that stores and factors only the tiles that are not zero. The long FIRs of a
// design give bands, and sections that lie apart give no entries at all.
#pragma once

#include <algorithm>
#include <vector>

namespace ff {

class TiledMatrix {
 public:
  explicit TiledMatrix(int size = 0);

  // The entries (i, j) and (j, i) are one.
  double& at(int i, int j) {
    const unsigned row = std::max(i, j), column = std::min(i, j);
    std::vector<Column>& tile = tiles_[row / kTile * tiles_across_ + column / kTile];
    if (tile.empty()) tile.resize(kTile);
    return tile[column % kTile].values[row % kTile];
  }

  // Replaces the matrix by its Cholesky factor, or returns false if it is not positive definite.
  bool factor();
  // After factor().
  std::vector<double> solve(std::vector<double> right_side) const;
  // The multiplications that factor() took.
  double work() const { return work_; }

 private:
  static constexpr int kTile = 64;
  // Aligned, since Eigen's order of operations, and so its rounding, depends on the address.
  struct alignas(64) Column {
    double values[kTile];
  };

  int extent(int tile) const { return std::min(kTile, size_ - tile * kTile); }
  bool has(int row, int column) const { return !tiles_[row * tiles_across_ + column].empty(); }
  auto view(int row, int column);
  auto view(int row, int column) const;

  int size_, tiles_across_;
  std::vector<std::vector<Column>> tiles_;
  double work_ = 0;
};

}  // namespace ff
