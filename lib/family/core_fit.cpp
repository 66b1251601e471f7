#include "family/core_fit.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "design/bounds.h"
#include "design/towers.h"
#include "dsp/algebra.h"
#include "dsp/taps.h"

namespace ff {
namespace {

using Taps = std::vector<double>;

// For each phase of the output, the weights that a core of one tap gives to the inputs.
std::vector<Taps> phase_weights(const Node& tree) {
  const auto* resample = tree.as<Resample>();
  if (resample == nullptr) return {{1}};
  const Taps prefilter = prefilter_taps(*resample), interpolator = interpolator_taps(*resample);
  std::vector<Taps> phases(resample->factor, Taps(prefilter.size() + interpolator.size() - 1));
  for (std::size_t i = 0; i < interpolator.size(); ++i) {
    for (std::size_t j = 0; j < prefilter.size(); ++j)
      phases[i % phases.size()][i + j] += interpolator[i] * prefilter[j];
  }
  return phases;
}

double tap_at(const Taps& centred, int index) {
  index += int(centred.size()) / 2;
  return index >= 0 && index < std::ssize(centred) ? centred[index] : 0;
}

}  // namespace

Node with_core_width(Node tree, int width) {
  core_of(tree) = {.width = width, .taps = Taps(width)};
  const Span span = support(tree, Axis::x);
  delay(tree, Axis::x, -(span.first + span.last) / 2);
  return tree;
}

FamilyQuality member_quality(const Node& tree, const Taps& target) {
  const std::vector<Taps> phases = phase_weights(tree);
  const Taps& core = core_of(tree).taps;
  const int first = support(tree, Axis::x).first, reach = std::max(-first, int(target.size()) / 2);
  double energy = 0, squares = 0, l1_error = 0;
  for (const double tap : target) energy += tap * tap;
  for (const Taps& phase : phases) {
    Taps weights(2 * reach + 1);
    for (std::size_t k = 0; k < core.size(); ++k) {
      double* place = &weights[reach + first + k * phases.size()];
      for (std::size_t i = 0; i < phase.size(); ++i) place[i] += core[k] * phase[i];
    }
    double sum = 0;
    for (int index = -reach; index <= reach; ++index) {
      const double error = weights[reach + index] - tap_at(target, index);
      squares += error * error / double(phases.size());
      sum += std::abs(error);
    }
    l1_error = std::max(l1_error, sum);
  }
  return {10 * std::log10(energy / std::max(squares, 1e-30 * energy)), l1_error};
}

Node fit_core(Node tree, const Taps& target) {
  const std::vector<Taps> phases = phase_weights(tree);
  const int width = core_of(tree).width, factor = int(phases.size());
  const int first = support(tree, Axis::x).first, length = int(phases.front().size());
  Taps correlation(width), projection(width);
  for (const Taps& phase : phases) {
    for (int k = 0; k < width; ++k) {
      for (int i = 0; i < length; ++i) {
        projection[k] += phase[i] * tap_at(target, first + k * factor + i);
        if (i + k * factor < length) correlation[k] += phase[i] * phase[i + k * factor];
      }
    }
  }
  correlation[0] *= 1 + 1e-9;  // keeps the taps small where the resamplers pass nothing
  Taps& taps = core_of(tree).taps = solve_toeplitz(correlation, projection);
  const Taps cheapest_gain = solve_toeplitz(correlation, Taps(width, 1));
  const double missing = (1 - std::reduce(taps.begin(), taps.end())) /
                         std::reduce(cheapest_gain.begin(), cheapest_gain.end());
  for (int k = 0; k < width; ++k) taps[k] += missing * cheapest_gain[k];
  return tree;
}

FamilyRange fit_range(const Node& tree, const Formula& formula, double from, double to) {
  constexpr int kTerms = 10, kChecks = 40;
  FamilyRange range = {from, to, tree, std::vector(core_of(tree).width, Taps(kTerms)), {300, 0}};
  for (int node = 0; node < kTerms; ++node) {
    const double angle = std::numbers::pi * (node + 0.5) / kTerms;
    const Node fitted =
        fit_core(tree, formula.taps(std::lerp(from, to, (1 + std::cos(angle)) / 2)));
    const Taps& taps = core_of(fitted).taps;
    for (std::size_t j = 0; j < taps.size(); ++j) {
      for (int k = 0; k < kTerms; ++k)
        range.series[j][k] += taps[j] * std::cos(k * angle) * (k == 0 ? 1 : 2) / kTerms;
    }
  }
  // What a float cannot show need not be stored.
  for (Taps& terms : range.series) {
    for (double& term : terms) term = std::round(term * 1e10) / 1e10;
  }
  for (int check = 0; check <= kChecks; ++check) {
    const double value = std::lerp(from, to, double(check) / kChecks);
    const FamilyQuality found = member_quality(family_member(range, value), formula.taps(value));
    range.quality = {std::min(range.quality.snr_db, found.snr_db),
                     std::max(range.quality.l1_error, found.l1_error)};
  }
  range.tree = family_member(range, from);
  return range;
}

}  // namespace ff
