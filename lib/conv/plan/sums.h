// The planner's sums of products, in double precision.
#pragma once

#include <cstddef>
#include <vector>

namespace ffconv {

constexpr double kPi = 3.14159265358979323846;

// In four parts, so that no addition waits for the one before.
template <class Value>
double dot(const Value* a, const Value* b, std::ptrdiff_t count) {
  double sums[4] = {};
  std::ptrdiff_t at = 0;
  for (; at + 4 <= count; at += 4) {
    sums[0] += double(a[at]) * b[at], sums[1] += double(a[at + 1]) * b[at + 1];
    sums[2] += double(a[at + 2]) * b[at + 2], sums[3] += double(a[at + 3]) * b[at + 3];
  }
  for (; at < count; ++at) sums[0] += double(a[at]) * b[at];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

template <class Value>
double energy_of(const Value* values, std::ptrdiff_t count) {
  return dot(values, values, count);
}

// At the lags 0, step, 2 step and so on.
template <class Value>
std::vector<double> autocorrelation(const std::vector<Value>& values, int step = 1) {
  std::vector<double> sums;
  const auto count = std::ptrdiff_t(values.size());
  for (std::ptrdiff_t lag = 0; lag < count; lag += step)
    sums.push_back(dot(values.data(), values.data() + lag, count - lag));
  return sums;
}

}  // namespace ffconv
