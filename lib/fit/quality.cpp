#include "fit/quality.h"

#include <algorithm>
#include <cmath>

#include "fit/model/problem.h"

namespace ff {
namespace {

const Fft* whole_image_fft(const Node& tree) {
  const auto* fft = tree.as<Fft>();
  return fft != nullptr && fft->height > 1 ? fft : nullptr;
}

Patch dense(const Kernel& kernel, Span along_x, Span along_y) {
  Patch patch = {{along_x.width(), along_y.width()}, along_x.first, along_y.first};
  patch.grid.values.resize(std::size_t(along_x.width()) * along_y.width());
  for (const auto& [x, y] : kernel.terms) {
    for (int j = 0; j < y.size() && !x.empty(); ++j) {
      double* row = &patch.grid.at(x.first - patch.x0, y.index(j) - patch.y0);
      for (int i = 0; i < x.size(); ++i) row[i * x.step] += x.values[i] * y.values[j];
    }
  }
  return patch;
}

// The energy by which the phases differ from their mean.
double alias_energy(std::vector<Product> products) {
  std::erase_if(products, [](const Product& p) { return p[0].factor == 1 && p[1].factor == 1; });
  const double total = mean_energy(products);
  constexpr double kResolution = 1e-15;  // of a difference of energies
  return std::max(total - energy(mean_kernel(products)), kResolution * total);
}

double rounded(double value, double steps) { return std::round(value * steps) / steps + 0.0; }

}  // namespace

Quality design_quality(const Node& tree, const Target& target) {
  if (whole_image_fft(tree) != nullptr) return {decibels(1, 0), decibels(1, 0), 0};
  Node copy = tree;
  const Network network(copy);
  const std::vector<Product> products = network.products();
  Patch error =
      dense(mean_kernel(products), hull(support(tree, Axis::x), {0, target.shape.width - 1}),
            hull(support(tree, Axis::y), {0, target.shape.height - 1}));
  for (int y = 0; y < target.shape.height; ++y) {
    for (int x = 0; x < target.shape.width; ++x)
      error.grid.at(x - error.x0, y - error.y0) -= target.taps.at(x, y);
  }
  double noise = alias_energy(products), mean_flat_error = 0;
  for (const double value : error.grid.values) noise += value * value, mean_flat_error += value;
  // Taken relative to their mean, so that exact taps leave no rounding error.
  const std::vector<double> flat = flat_errors(products, network.period, 0);
  double mean_flat = 0, flat_power = 0, largest = 0;
  for (const double output : flat) mean_flat += output / double(flat.size());
  for (const double output : flat) {
    const double d = output - mean_flat + mean_flat_error;
    flat_power += d * d / double(flat.size());
    largest = std::max(largest, std::abs(d));
  }
  const double peak = target.peak_gain;
  return {decibels(peak * peak, noise / 12 + flat_power / 4), decibels(target.energy, noise),
          largest / peak};
}

Json quality_json(const Quality& quality) {
  constexpr double kFine = 1e4, kCoarse = 10;
  Json json;
  json.set("psnr_db", rounded(quality.psnr_db, kFine))
      .set("snr_db", rounded(quality.snr_db, kFine));
  json.set("flat_error", quality.flat_error);
  if (quality.weighted_snr_db)
    json.set("weighted_snr_db", rounded(*quality.weighted_snr_db, kFine));
  if (quality.mask.ripple_db) json.set("ripple_db", rounded(*quality.mask.ripple_db, 100 * kFine));
  if (quality.mask.stopband_db) json.set("stopband_db", rounded(*quality.mask.stopband_db, kFine));
  Json::Array bands;
  for (const OctaveBand& band : quality.bands) {
    bands.push_back(Json()
                        .set("low", band.low)
                        .set("high", band.high)
                        .set("level_db", rounded(band.level_db, kCoarse))
                        .set("snr_db", rounded(band.snr_db, kCoarse)));
  }
  if (!bands.empty()) json.set("bands", std::move(bands));
  return json;
}

Patch phase_response(const Node& tree, int x, int y) {
  if (whole_image_fft(tree) != nullptr) return mean_response(tree);
  const auto at_phase = [](const Chain& chain, int phase) {
    const Signal taken = combed(convolve(impulse(phase), chain.sides[kBefore]), chain.factor);
    return convolve(convolve(impulse(-phase), taken), chain.sides[kAfter]);
  };
  Node copy = tree;
  Kernel kernel;
  for (const Product& product : Network(copy).products()) {
    kernel.terms.push_back({at_phase(product[0], x), at_phase(product[1], y)});
  }
  return dense(kernel, support(tree, Axis::x), support(tree, Axis::y));
}

std::vector<Patch> phase_responses(const Node& tree) {
  std::vector<Patch> responses(period(tree, Axis::x));
  for (int x = 0; x < std::ssize(responses); ++x) responses[x] = phase_response(tree, x);
  return responses;
}

Patch mean_response(const Node& tree) {
  if (const Fft* fft = whole_image_fft(tree))
    return {{fft->width, fft->height, fft->taps}, fft->offset};
  Node copy = tree;
  return dense(mean_kernel(copy), support(tree, Axis::x), support(tree, Axis::y));
}

}  // namespace ff
