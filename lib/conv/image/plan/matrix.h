// Small dense matrices, for planning in double precision.
#pragma once

#include <cstddef>
#include <vector>

#include "conv/plan/sums.h"

namespace ffconv::image {

using Vector = std::vector<double>;

// Rows or columns `first` to `end`.
struct Range {
  int first = 0, end = 0;

  int size() const { return end - first; }
};

struct Matrix {
  Matrix() = default;
  Matrix(int columns, int rows)
      : width(columns), height(rows), values(std::size_t(columns) * rows) {}

  double* operator[](int y) { return values.data() + std::size_t(y) * width; }
  const double* operator[](int y) const { return values.data() + std::size_t(y) * width; }

  int width = 0, height = 0;
  Vector values;
};

double sum_of(const Vector& values);
inline double energy_of(const Vector& values) {
  return ffconv::energy_of(values.data(), std::ptrdiff_t(values.size()));
}
// to += gain from
void add_scaled(double* to, double gain, const double* from, std::size_t count);

Matrix transposed(const Matrix& matrix);
Matrix part_of(const Matrix& matrix, Range columns, Range rows);

struct Place {
  int x, y;
};
Place strongest_place(const Matrix& matrix);

struct Window {
  Range columns, rows;
};

// The energy of each column and of each row.
struct Profile {
  Vector columns, rows;
};
Profile profile_of(const Matrix& matrix);

// Cuts off the weakest outer rows and columns, up to an energy of `allowed`. `starts` is the
// profile of the matrix backwards. At least one tap stays.
Window cropped_window(const Profile& starts, const Profile& ends, double allowed);

// The product of a column of length 1 and a row.
struct Term {
  Vector column, row;
};

// Takes nearly the strongest term out of a matrix that is not all zeros. Its column is orthogonal
// to what is left, so the energy falls by that of its row.
Term take_term(Matrix& rest, int most_rounds = 8);

}  // namespace ffconv::image
