// The taps of a family's core, for any value of its parameter.
#pragma once

#include "kernels/simd/simd.h"

namespace ff::kernels {

// Each tap is a Chebyshev series over the values `from` to `to`.
struct Series {
  double from, to;
  int width, terms;
  const double* coefficients;  // `terms` for each tap

  void evaluate(double value, float* taps) const {
    const double x = to > from ? (2 * value - from - to) / (to - from) : 0;
    for (int j = 0; j < width; ++j) {
      const double* c = coefficients + Index{j} * terms;
      double next = 0, later = 0;
      for (int k = terms - 1; k > 0; --k) later = std::exchange(next, c[k] + 2 * x * next - later);
      taps[j] = float(c[0] + x * next - later);
    }
  }
};

// Of ranges in ascending order, the first that reaches the value, or else the last.
template <class Range, std::size_t Count>
int range_of(const Range (&ranges)[Count], double value) {
  int index = 0;
  while (index + 1 < int(Count) && value > ranges[index].series.to) ++index;
  return index;
}

}  // namespace ff::kernels
