#include "search/predict/leakage.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "dsp/algebra.h"

namespace ff::search {
namespace {

// How a filter's power divides between the frequency that is kept and its aliases.
struct Split {
  double wanted = 1, leaked = 0;

  double share() const { return leaked / (wanted + leaked); }
};

std::vector<Split> splits_of(const std::vector<double>& filter, const std::vector<int>& kept,
                             int size) {
  constexpr double kTiny = 1e-12;
  std::vector<Split> splits(kept.size(), {kTiny, 0});
  const auto response = fourier(filter, size);
  for (int k = 0; k < size; ++k) {
    const std::size_t set = k & (kept.size() - 1);
    (kept[set] == k ? splits[set].wanted : splits[set].leaked) += std::norm(response[k]);
  }
  return splits;
}

std::vector<double> toeplitz_product(const std::vector<double>& row, const std::vector<double>& x) {
  std::vector<double> product(x.size());
  for (int i = 0; i < std::ssize(x); ++i) {
    for (int j = 0; j < std::ssize(x); ++j) product[i] += row[std::abs(i - j)] * x[j];
  }
  return product;
}

}  // namespace

// The child undoes the filter's gain at each kept frequency, so the error there is the target's
// energy times the leaked share of the filter's power. Setting the gradient of the total to zero
// gives A p = B p with Toeplitz A and B that depend on p, which inverse iteration solves.
double least_leakage(const Spectrum& fine, int factor, int width) {
  constexpr int kMostBins = 2048, kIterations = 5;
  const Spectrum spectrum = coarsened(fine, kMostBins);
  const int size = int(spectrum.size());
  const std::vector<int> kept = strongest_aliases(spectrum, factor);
  std::vector<Split> splits(kept.size());
  // Neither even nor odd, since a band-pass target may need either kind.
  std::vector<double> filter(width);
  for (int n = 0; n < width; ++n) filter[n] = 1.0 / (1 + std::abs(n - width / 2));
  double least = std::accumulate(spectrum.begin(), spectrum.end(), 0.0);
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    Spectrum stop(size), pass(size);
    for (int k = 0; k < size; ++k) {
      const std::size_t set = k & (kept.size() - 1);
      const double weight = spectrum[kept[set]] / (splits[set].wanted + splits[set].leaked);
      stop[k] = kept[set] == k ? 0 : weight;
      pass[k] = iteration == 0 ? weight - stop[k] : weight * splits[set].share();
    }
    filter = solve_toeplitz(autocorrelation(stop, width),
                            toeplitz_product(autocorrelation(pass, width), filter));
    const double norm =
        std::sqrt(std::inner_product(filter.begin(), filter.end(), filter.begin(), 0.0));
    if (!std::isnormal(norm)) break;
    for (double& tap : filter) tap /= norm;
    splits = splits_of(filter, kept, size);
    double leakage = 0;
    for (std::size_t set = 0; set < kept.size(); ++set) {
      leakage += spectrum[kept[set]] * splits[set].share();
    }
    const bool settled = leakage > 0.9 * least && iteration > 1;
    least = std::min(least, leakage);
    if (settled) break;
  }
  return least;
}

}  // namespace ff::search
