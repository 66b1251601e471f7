// Small dense matrices, for planning in double precision.
#pragma once

#include <cstddef>
#include <vector>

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

double dot(const double* a, const double* b, std::size_t count);
double sum_of(const Vector& values);
inline double energy_of(const Vector& values) {
  return dot(values.data(), values.data(), values.size());
}
// to += gain from
void add_scaled(double* to, double gain, const double* from, std::size_t count);

Matrix transposed(const Matrix& matrix);
Matrix part_of(const Matrix& matrix, Range columns, Range rows);

// The product of a column of length 1 and a row.
struct Term {
  Vector column, row;
};

// Takes nearly the strongest term out of a matrix that is not all zeros. Its column is orthogonal
// to what is left, so the energy falls by that of its row.
Term take_term(Matrix& rest);

}  // namespace ffconv::image
