#include "conv/image/matrix.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ffconv::image {

// Several sums at once, which the compiler may not do unasked.
double dot(const double* a, const double* b, std::size_t count) {
  double sums[4] = {};
  std::size_t i = 0;
  for (; i + 4 <= count; i += 4) {
    sums[0] += a[i] * b[i], sums[1] += a[i + 1] * b[i + 1];
    sums[2] += a[i + 2] * b[i + 2], sums[3] += a[i + 3] * b[i + 3];
  }
  for (; i < count; ++i) sums[0] += a[i] * b[i];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

double sum_of(const Vector& values) { return std::accumulate(values.begin(), values.end(), 0.0); }

void add_scaled(double* to, double gain, const double* from, std::size_t count) {
  std::size_t i = 0;
  for (; i + 2 <= count; i += 2) {
    const double even = to[i] + gain * from[i], odd = to[i + 1] + gain * from[i + 1];
    to[i] = even, to[i + 1] = odd;
  }
  if (i < count) to[i] += gain * from[i];
}

Matrix transposed(const Matrix& matrix) {
  Matrix turned(matrix.height, matrix.width);
  for (int y = 0; y < matrix.height; ++y) {
    for (int x = 0; x < matrix.width; ++x) turned[x][y] = matrix[y][x];
  }
  return turned;
}

Matrix part_of(const Matrix& matrix, Range columns, Range rows) {
  Matrix part(columns.size(), rows.size());
  for (int y = 0; y < part.height; ++y)
    std::copy_n(matrix[rows.first + y] + columns.first, part.width, part[y]);
  return part;
}

// By power iteration, from the strongest row.
Term take_term(Matrix& rest) {
  constexpr int kMostRounds = 12;
  const auto width = std::size_t(rest.width);
  Term term = {Vector(rest.height), {}};
  for (int y = 0; y < rest.height; ++y) term.column[y] = dot(rest[y], rest[y], width);
  const double* strongest =
      rest[int(std::max_element(term.column.begin(), term.column.end()) - term.column.begin())];
  term.row.assign(strongest, strongest + width);
  double left = sum_of(term.column);
  const double whole = left;
  for (int round = 0; round < kMostRounds; ++round) {
    for (int y = 0; y < rest.height; ++y) term.column[y] = dot(rest[y], term.row.data(), width);
    const double length = std::sqrt(energy_of(term.column));
    term.row.assign(width, 0);
    for (int y = 0; y < rest.height; ++y)
      add_scaled(term.row.data(), term.column[y] /= length, rest[y], width);
    const double before = left;
    left = whole - energy_of(term.row);
    if (left < 1e-12 * whole || before - left < 1e-3 * left) break;
  }
  for (int y = 0; y < rest.height; ++y)
    add_scaled(rest[y], -term.column[y], term.row.data(), width);
  return term;
}

}  // namespace ffconv::image
