#include <algorithm>
#include <cmath>

#include "fit/model/network.h"
#include "fit/model/signal_spectrum.h"
#include "fit/quality.h"

namespace ff {
namespace {

std::vector<double> power_spectrum(const Signal& signal, int length) {
  std::vector<double> power;
  for (const auto& bin : transform(signal, length)) power.push_back(std::norm(bin));
  return power;
}

// The autocorrelation of what the phases' responses add to their mean.
Signal alias_correlation(const std::vector<Product>& products) {
  Signal total;
  for (std::size_t k = 0; k < products.size(); ++k) {
    for (std::size_t l = 0; l <= k; ++l) {
      const Chain &a = products[k][0], &b = products[l][0];
      const int shared = std::min(a.factor, b.factor);
      // Chains that lie apart only add a ripple that is far finer than an octave.
      if (shared == 1 || intersection(a.span(), b.span()).width() <= 0) continue;
      const auto correlation = [&](int side) {
        return correlate(a.sides[side], b.sides[side], lag_span(a.sides[side], b.sides[side]));
      };
      const Signal before = correlation(kBefore);
      Signal aliases = scaled(window(before, before.span()), -1);
      add(aliases, combed(before, shared), shared);
      add(total, convolve(aliases, correlation(kAfter)),
          (k == l ? 1.0 : 2.0) / a.factor / b.factor);
    }
  }
  return total;
}

// Sound gets the usual octaves around 1 kHz. The first band starts at 0 and the last ends at half
// the rate.
std::vector<double> band_edges(const Target& target) {
  const double rate = target.sample_rate.value_or(1), resolution = rate / target.shape.width;
  constexpr double kLowestHertz = 40, kLowestShare = 1e-4, kTopHertz = 1448155;  // 2^10.5 kHz
  const double lowest = std::max(resolution, target.sample_rate ? kLowestHertz : kLowestShare);
  std::vector<double> edges = {rate / 2};
  for (int octave = 0;; ++octave) {
    const double edge = std::ldexp(target.sample_rate ? kTopHertz : 1, -octave);
    if (edge < lowest) break;
    if (edge < 0.4 * rate) edges.push_back(target.sample_rate ? std::round(edge) : edge);
  }
  edges.push_back(0);
  std::ranges::reverse(edges);
  return edges;
}

// Each bin stands for half a bin to either side.
double integral(const std::vector<double>& power, double from, double to) {
  double total = 0;
  for (int k = int(std::lround(from)); k <= std::lround(to); ++k) {
    total += power[k] * (std::min(to, k + 0.5) - std::max(from, k - 0.5));
  }
  return total;
}

}  // namespace

std::vector<OctaveBand> octave_bands(const Node& tree, const Target& target) {
  Node copy = tree;
  const std::vector<Product> products = Network(copy).products();
  const Signal taps = {0, 1, target.taps.values};
  Signal error = scaled(taps, -1);
  for (const Product& product : products) add(error, mean_response(product[0]));
  constexpr int kFinestBins = 1 << 16;
  const int length =
      transform_length(std::max(error.size(), std::min(4 * error.size(), kFinestBins)));
  const std::vector<double> signal = power_spectrum(taps, length);
  std::vector<double> noise = power_spectrum(error, length);
  if (const Signal correlation = alias_correlation(products); !correlation.empty()) {
    const Spectrum aliases = transform(correlation, length);
    for (std::size_t k = 0; k < noise.size(); ++k) noise[k] += std::abs(aliases[k].real());
  }
  const std::vector<double> edges = band_edges(target);
  const double bins_per_unit = length / target.sample_rate.value_or(1);
  std::vector<OctaveBand> bands;
  for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
    const double from = edges[i] * bins_per_unit, to = edges[i + 1] * bins_per_unit;
    const double level = integral(signal, from, to);
    bands.push_back({edges[i], edges[i + 1], decibels(2 * level / length, target.energy),
                     decibels(level, integral(noise, from, to))});
  }
  return bands;
}

}  // namespace ff
