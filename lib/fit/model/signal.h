// Signals that know where they lie, and their correlations.
#pragma once

#include <vector>

#include "design/bounds.h"

namespace ff {

// values[i] stands at index first + i step, and all else is zero. The step is a power of two.
struct Signal {
  int first = 0;
  int step = 1;
  std::vector<double> values = {};

  int size() const { return int(values.size()); }
  bool empty() const { return values.empty(); }
  int index(int i) const { return first + i * step; }
  int last() const { return index(size() - 1); }
  Span span() const { return {first, last()}; }
  double at(int n) const {
    const int from_first = n - first;
    if (from_first < 0 || (from_first & (step - 1)) != 0) return 0;
    const int i = from_first >> __builtin_ctz(step);
    return i < size() ? values[i] : 0;
  }
};

Signal impulse(int index = 0);
Signal scaled(Signal signal, double gain);
Signal reversed(Signal signal);
// Every index of `span`, at a step of 1.
Signal window(const Signal& signal, Span span);
// Keeps the indices that are multiples of `factor`.
Signal combed(const Signal& signal, int factor);
// `total` has a step of 1, and grows where it has to.
void add(Signal& total, const Signal& part, double gain = 1);

double sum(const Signal& signal);
double dot(const Signal& a, const Signal& b);

Span intersection(Span a, Span b);
Span hull(Span a, Span b);
// The lags at which the correlation of a and b can be other than zero.
Span lag_span(const Signal& a, const Signal& b);

// result[lag] = sum over n of a[n] b[n + lag], for the multiples of `step` among `lags`.
Signal correlate(const Signal& a, const Signal& b, Span lags, int step = 1);
Signal convolve(const Signal& a, const Signal& b);

}  // namespace ff
