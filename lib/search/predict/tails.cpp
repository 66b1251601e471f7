#include "search/predict/tails.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "dsp/algebra.h"

namespace ff::search {
namespace {

std::vector<double> correlated(std::span<const double> values, int lags) {
  std::vector<double> sums(lags);
  for (int lag = 0; lag < std::min(lags, int(values.size())); ++lag) {
    sums[lag] = std::inner_product(values.begin() + lag, values.end(), values.begin(), 0.0);
  }
  return sums;
}

}  // namespace

// Shifted copies of a sum of k resonators span 2k dimensions. Shifts that grow geometrically tell
// close, slow resonances apart as well as fast ones.
std::vector<double> resonator_errors(const std::vector<double>& taps, Span span, int most) {
  constexpr int kShifts = 48, kLongest = 1 << 16;
  const int width = std::min(span.width(), kLongest), longest_shift = width / 4;
  std::vector<int> starts;
  starts.reserve(kShifts);
  for (int i = 0; i < std::min(kShifts, longest_shift); ++i) {
    starts.push_back(span.first +
                     std::max(i, int(std::pow(longest_shift, double(i) / kShifts)) - 1));
  }
  if (starts.empty()) return {1};
  std::vector<double> left = principal_energies(taps, starts, width - longest_shift);
  std::partial_sum(left.begin(), left.end(), left.begin());
  std::vector<double> errors = {1};
  for (int k = 1; k <= most && 3 * k < std::ssize(left) && left.back() > 0; ++k) {
    errors.push_back(std::max(0.0, left[left.size() - 1 - 2 * k] / left.back()));
  }
  return errors;
}

// Autoregressive interpolation: each round finds the filter that whitens the taps so far, then the
// values in the gap that leave least after that filter.
std::vector<double> smoothly_filled(std::vector<double> taps, Span gap) {
  constexpr int kRounds = 12, kOrder = 16, kContext = 2048;
  std::fill(taps.begin() + gap.first, taps.begin() + gap.last + 1, 0.0);
  const int first = std::max(0, gap.first - kContext);
  const int end = std::min(int(taps.size()), gap.last + kContext);
  for (int round = 0; round < kRounds; ++round) {
    const std::vector<double> lags =
        correlated({&taps[first], std::size_t(end - first)}, kOrder + 1);
    if (!std::isnormal(lags[0])) break;
    std::vector<double> impulse(kOrder + 1);
    impulse[0] = lags[0];
    const std::vector<double> weights =
        correlated(solve_toeplitz(lags, impulse), std::max(kOrder + 1, gap.width()));
    std::vector<double> pull(gap.width());
    for (int n = gap.first; n <= gap.last; ++n) {
      for (int m = std::max(first, n - kOrder); m < std::min(end, n + kOrder + 1); ++m) {
        if (m < gap.first || m > gap.last)
          pull[n - gap.first] -= weights[std::abs(n - m)] * taps[m];
      }
    }
    std::ranges::copy(solve_toeplitz(weights, pull), taps.begin() + gap.first);
  }
  return taps;
}

}  // namespace ff::search
