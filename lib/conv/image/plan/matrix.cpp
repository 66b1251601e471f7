#include "conv/image/plan/matrix.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ffconv::image {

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

Place strongest_place(const Matrix& matrix) {
  const auto strongest = std::max_element(matrix.values.begin(), matrix.values.end(),
                                          [](double a, double b) { return a * a < b * b; });
  const int index = int(strongest - matrix.values.begin());
  return {index % matrix.width, index / matrix.width};
}

Profile profile_of(const Matrix& matrix) {
  Profile profile = {Vector(matrix.width), Vector(matrix.height)};
  for (int y = 0; y < matrix.height; ++y) {
    const double* row = matrix[y];
    profile.rows[y] = dot(row, row, matrix.width);
    for (int x = 0; x < matrix.width; ++x) profile.columns[x] += row[x] * row[x];
  }
  return profile;
}

Window cropped_window(const Profile& starts, const Profile& ends, double allowed) {
  const int sizes[] = {int(ends.columns.size()), int(ends.rows.size())};
  const Vector* sides[] = {&starts.columns, &ends.columns, &starts.rows, &ends.rows};
  int cuts[4] = {};
  for (;;) {
    int weakest = -1;
    for (int side = 0; side < 4; ++side) {
      if (cuts[side] + cuts[side ^ 1] + 1 == sizes[side / 2]) continue;
      if (weakest < 0 ||
          sides[side]->rbegin()[cuts[side]] < sides[weakest]->rbegin()[cuts[weakest]])
        weakest = side;
    }
    if (weakest < 0 || (allowed -= sides[weakest]->rbegin()[cuts[weakest]]) < 0) break;
    ++cuts[weakest];
  }
  return {{cuts[0], sizes[0] - cuts[1]}, {cuts[2], sizes[1] - cuts[3]}};
}

// By power iteration, from the strongest row.
Term take_term(Matrix& rest, int most_rounds) {
  const int width = rest.width;
  Term term = {Vector(rest.height), {}};
  for (int y = 0; y < rest.height; ++y) term.column[y] = dot(rest[y], rest[y], width);
  const double* strongest =
      rest[int(std::max_element(term.column.begin(), term.column.end()) - term.column.begin())];
  term.row.assign(strongest, strongest + width);
  double left = sum_of(term.column);
  const double whole = left;
  for (int round = 0; round < most_rounds; ++round) {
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
