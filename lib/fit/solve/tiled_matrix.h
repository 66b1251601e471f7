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

  // Adds value(k) to entry (rows[k], column), for k from `first` to `end`. Rows that rise share the
  // search for their tile.
  template <class Value>
  void add_along(int column, const std::vector<int>& rows, int first, int end, const Value& value) {
    for (int k = first; k < end;) {
      if (value(k) == 0) {
        ++k;
        continue;
      }
      const int top = rows[k], tile_end = (top / kTile + 1) * kTile;
      const int stop = top < column ? std::min(tile_end, column) : tile_end;
      const std::ptrdiff_t stride = top < column ? kTile : 1;
      double* entries = &at(top, column);
      for (; k < end && rows[k] >= top && rows[k] < stop; ++k)
        entries[(rows[k] - top) * stride] += value(k);
    }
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
