#include "fit/model/part.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "design/tiir.h"
#include "design/towers.h"

namespace ff {
namespace {

template <class... Cases>
auto match_source(const Part& part, const Cases&... cases) {
  return std::visit(Overloaded{cases...}, part.source);
}

// The recursion run on `input`, delayed. It flushes a decayed tail, since denormals are slow.
std::vector<double> recurse(const Tiir::Coefficients& c, const std::vector<double>& input, int by) {
  constexpr double kNothing = 1e-100;
  std::vector<double> output(input.size());
  double last = 0, before_last = 0;
  for (std::size_t n = by; n < output.size(); ++n) {
    const double next = input[n - by] + c.a2 * before_last + c.a1 * last;
    before_last = last;
    output[n] = last = std::abs(next) + std::abs(last) < kNothing ? 0 : next;
  }
  return output;
}

std::vector<double> excitation(const Tiir& tiir, double b0, double b1) {
  std::vector<double> input(tiir.width);
  input[0] = b0, input[1] = b1;
  return input;
}

Signal directed(const Tiir& tiir, std::vector<double> taps) {
  if (!tiir.causal) std::ranges::reverse(taps);
  return {0, 1, std::move(taps)};
}

std::vector<Signal> tiir_slopes(const Tiir& tiir) {
  const Tiir::Coefficients c = tiir.coefficients.value();
  const std::vector<double> unit = excitation(tiir, 1, 0);
  const std::vector<double> response = recurse(c, excitation(tiir, c.b0, c.b1), 0);
  const Signal by_a1 = directed(tiir, recurse(c, response, 1));
  Signal by_radius = directed(tiir, recurse(c, response, 2));
  add(by_radius, by_a1, -1);
  return {directed(tiir, recurse(c, unit, 0)), directed(tiir, recurse(c, unit, 1)),
          scaled(by_a1, -1), by_radius};
}

Signal tower_slope(const TowerPart& part) {
  const Tower& tower = *part.tower;
  Signal taps = scaled(impulse(), part.gain), slope;
  double c = tower.cos_omega, c_slope = 1;
  for (int spacing = 1; spacing < part.factor; spacing *= 2) {
    const auto multiply = [&](const Signal& factor, double middle_slope) {
      slope = window(convolve(slope, factor), {0, taps.last() + factor.last()});
      add(slope, convolve(taps, impulse(spacing)), middle_slope);
      taps = convolve(taps, factor);
    };
    for (int i = 0; i < tower.order / 2; ++i)
      multiply({0, spacing, {0.25, c / 2, 0.25}}, c_slope / 2);
    if (tower.order % 2 == 1) multiply({0, spacing, {0.5, 0.5}}, 0);
    c_slope *= 4 * c;
    c = 2 * c * c - 1;
  }
  return slope;
}

}  // namespace

bool holds_tiir(const Node& tree) {
  return std::ranges::any_of(all_nodes(tree), [](const Node* node) { return node->as<Tiir>(); });
}

void set_width(Tiir& tiir, int width) {
  if (!tiir.causal) tiir.offset += tiir.width - width;
  tiir.width = width;
}

void keep_largest_taps(Sparse& sparse, const std::vector<double>& taps) {
  std::vector<int> order(taps.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::partial_sort(order, order.begin() + sparse.count, {},
                            [&](int n) { return std::pair(-std::abs(taps[n]), n); });
  sparse.delays.assign(order.begin(), order.begin() + sparse.count);
  std::ranges::sort(sparse.delays);
  sparse.gains.clear();
  for (const int delay : sparse.delays) sparse.gains.push_back(taps[delay]);
}

Signal Part::taps() const {
  return match_source(
      *this,
      [](const std::vector<double>* taps) {
        return Signal{0, 1, *taps};
      },
      [](const Sparse* sparse) {
        Signal taps = {0, 1, std::vector<double>(sparse->width)};
        for (int j = 0; j < sparse->count; ++j) taps.values[sparse->delays[j]] = sparse->gains[j];
        return taps;
      },
      [](const Tiir* tiir) {
        const Tiir::Coefficients c = tiir->coefficients.value();
        return directed(*tiir, recurse(c, excitation(*tiir, c.b0, c.b1), 0));
      },
      [](const TowerPart& part) {
        return scaled({0, 1, tower_taps(*part.tower, part.factor)}, part.gain);
      });
}

std::vector<double> Part::values() const {
  return match_source(
      *this, [](const std::vector<double>* taps) { return *taps; },
      [](const Sparse* sparse) { return sparse->gains; },
      [](const Tiir* tiir) {
        const auto [b0, b1, a1, a2] = tiir->coefficients.value();
        return std::vector{b0, b1, 1 - a2 - a1, 1 + a2};
      },
      [](const TowerPart& part) { return std::vector{part.tower->cos_omega}; });
}

void Part::set_values(const double* values) const {
  match_source(
      *this, [&](std::vector<double>* taps) { std::copy_n(values, taps->size(), taps->begin()); },
      [&](Sparse* sparse) { std::copy_n(values, sparse->count, sparse->gains.begin()); },
      [&](Tiir* tiir) {
        const double a2 = std::clamp(values[3] - 1, -1.0, 1.0);
        const double a1 = std::clamp(1 - a2 - values[2], a2 - 1, 1 - a2);
        tiir->coefficients = {values[0], values[1], a1, a2};
      },
      [&](const TowerPart& part) { part.tower->cos_omega = std::clamp(values[0], -1.0, 1.0); });
}

int Part::bound(int value) const {
  if (const auto* part = std::get_if<TowerPart>(&source)) return int(part->tower->cos_omega);
  const auto* tiir = std::get_if<Tiir*>(&source);
  if (tiir == nullptr || value < 2) return 0;
  const auto [b0, b1, a1, a2] = (*tiir)->coefficients.value();
  if (value == 3) return int(a2);
  return a1 >= 1 - a2 ? -1 : a1 <= a2 - 1 ? 1 : 0;
}

double Part::rounding_noise(int value) const {
  // A recursion gathers the rounding errors of many samples.
  constexpr double kOfTap = 2e-14, kOfNumerator = 100 * kOfTap;
  if (std::holds_alternative<Tiir*>(source)) return value < 2 ? kOfNumerator : 0;
  return is_linear() ? kOfTap : 0;
}

bool Part::is_linear() const {
  return !std::holds_alternative<Tiir*>(source) && !std::holds_alternative<TowerPart>(source);
}

int Part::tap_index(int value) const {
  const auto* sparse = std::get_if<Sparse*>(&source);
  return sparse != nullptr ? (*sparse)->delays[value] : value;
}

std::vector<Signal> Part::slopes() const {
  if (const auto* tiir = std::get_if<Tiir*>(&source)) return tiir_slopes(**tiir);
  return {tower_slope(std::get<TowerPart>(source))};
}

}  // namespace ff
