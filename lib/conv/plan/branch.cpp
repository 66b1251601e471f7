#include "conv/plan/branch.h"

#include <algorithm>
#include <cstdlib>

#include "conv/plan/sums.h"
#include "conv/plan/toeplitz.h"

namespace ffconv {
namespace {

// Of two sequences that are even about their first value, every step-th value of the convolution.
std::vector<double> convolve_even(const std::vector<double>& a, const std::vector<double>& b,
                                  int step) {
  const int a_size = int(a.size()), b_size = int(b.size());
  std::vector<double> result;
  for (int lag = 0; lag < a_size + b_size - 1; lag += step) {
    double sum = 0;
    for (int k = std::max(1 - a_size, lag + 1 - b_size); k < std::min(a_size, lag + b_size); ++k)
      sum += a[std::abs(k)] * b[std::abs(lag - k)];
    result.push_back(sum);
  }
  return result;
}

// What the error grows by without the last 0, 1, 2... unknowns, while that is within `spare`.
std::vector<double> losses(const BandedToeplitz& matrix, std::vector<double> matches,
                           double spare) {
  matrix.forward(matches);
  std::vector<double> result = {0};
  for (std::size_t j = matches.size() - 1;
       j > 0 && result.back() + matches[j] * matches[j] <= spare; --j)
    result.push_back(result.back() + matches[j] * matches[j]);
  return result;
}

}  // namespace

Branch::Branch(const std::vector<float>& taps, int latency)
    : energy_(energy_of(taps.data(), std::ptrdiff_t(taps.size()))), matches_(latency), lags_{1} {
  matches_.insert(matches_.end(), taps.begin(), taps.end());
}

Branch Branch::inside(const Resampler& resampler) const {
  const int factor = resampler.factor, width = int(resampler.prefilter.size());
  const std::vector<double> lags = autocorrelation(resampler.prefilter);
  std::vector<double> mean(2 * width - 1);
  for (int n = 0; n < 2 * width - 1; ++n) mean[n] = lags[std::abs(n - width + 1)] / factor;
  Branch inner;
  inner.energy_ = energy_, inner.factor_ = factor_ * factor;
  inner.lags_ = convolve_even(lags_, lags, factor);
  inner.matches_.reserve(size() / factor + 1);
  for (int first = 1; first < size(); first += factor)
    inner.matches_.push_back(
        dot(mean.data(), &matches_[first], std::min(2 * width - 1, size() - first)));
  return inner;
}

std::optional<Core> Branch::shortest_core(double budget) const {
  if (matches_.empty()) return {};
  std::vector<double> lags = convolve_even(lags_, lags_, 1);
  for (double& lag : lags) lag /= factor_;
  // The ridge keeps the taps small. Only the rounding noise that they amplify is real error.
  const double rounding = 1e-14 * lags[0];
  const double ridge = std::max(8 * rounding, 1e-5 * budget / energy_ * lags[0]);
  lags[0] += ridge;
  const BandedToeplitz matrix(lags, size());
  if (!matrix.is_factored()) return {};
  std::vector<double> solved = matches_;
  matrix.forward(solved);
  const double spare = budget - (energy_ - energy_of(solved.data(), size()));
  if (!(spare >= 0)) return {};

  // The losses at the two ends add, nearly.
  const std::vector<double> at_end = losses(matrix, matches_, spare);
  const std::vector<double> at_start = losses(matrix, {matches_.rbegin(), matches_.rend()}, spare);
  int first = 0, cut = int(at_end.size()) - 1;
  for (int start = 1, end = cut; start < int(at_start.size()); ++start) {
    while (at_start[start] + at_end[end] > spare) --end;
    // Of two as short, the later one needs less latency.
    if (start + end >= cut) first = start, cut = start + end;
  }
  solved.assign(matches_.begin() + first, matches_.end());
  matrix.forward(solved);
  double error = energy_;
  std::size_t width = 0;
  do error -= solved[width] * solved[width];
  while (++width < solved.size() && error > budget);
  if (error > budget) return {};
  solved.resize(width);
  matrix.backward(solved);
  error -= (ridge - rounding) * energy_of(solved.data(), std::ptrdiff_t(width));
  return Core{first, {solved.begin(), solved.end()}, std::max(error, 0.0)};
}

}  // namespace ffconv
