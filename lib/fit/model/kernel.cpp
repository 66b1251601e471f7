#include "fit/model/kernel.h"

#include <algorithm>
#include <cmath>

namespace ff {
namespace {

bool is_1d(const OuterProduct& term) { return term[1].size() == 1 && term[1].first == 0; }

}  // namespace

Kernel target_kernel(const Target& target) {
  if (target.shape.dims == 1) return {{{Signal{0, 1, target.taps.values}, impulse()}}};
  Kernel kernel;
  for (const SeparableTerm& term : target.terms) {
    kernel.terms.push_back({Signal{0, 1, term.x}, Signal{0, 1, term.y}});
  }
  return kernel;
}

Kernel whole_kernel(const Target& target) {
  if (target.energy_beyond_terms == 0) return target_kernel(target);
  Kernel kernel;
  for (int y = 0; y < target.shape.height; ++y) {
    const auto row = target.taps.values.begin() + std::ptrdiff_t(y) * target.shape.width;
    kernel.terms.push_back({Signal{0, 1, {row, row + target.shape.width}}, impulse(y)});
  }
  return kernel;
}

Kernel mean_kernel(const std::vector<Product>& products) {
  Kernel kernel;
  for (const auto& [x, y] : products) kernel.terms.push_back({mean_response(x), mean_response(y)});
  return kernel;
}

Kernel mean_kernel(Node& tree) { return mean_kernel(Network(tree).products()); }

Kernel cropped(const Kernel& kernel, const Node& node) {
  const Span along_x = support(node, Axis::x), along_y = support(node, Axis::y);
  Kernel result;
  for (const auto& [x, y] : kernel.terms)
    result.terms.push_back({window(x, along_x), window(y, along_y)});
  return result;
}

double energy(const Kernel& kernel) {
  double total = 0;
  for (const OuterProduct& a : kernel.terms) {
    for (const OuterProduct& b : kernel.terms) {
      if (intersection(a[1].span(), b[1].span()).width() > 0)
        total += dot(a[0], b[0]) * dot(a[1], b[1]);
    }
  }
  return total;
}

double sum(const Kernel& kernel) {
  double total = 0;
  for (const auto& [x, y] : kernel.terms) total += sum(x) * sum(y);
  return total;
}

void subtract(Kernel& kernel, const Kernel& part, double gain) {
  for (const OuterProduct& term : part.terms) {
    OuterProduct& first = kernel.terms.front();
    if (is_1d(first) && is_1d(term) && first[0].step == 1 && first[1].values[0] == 1) {
      add(first[0], term[0], -gain * term[1].values[0]);
    } else {
      kernel.terms.push_back({scaled(term[0], -gain), term[1]});
    }
  }
}

Signal project(const Kernel& kernel, int axis, const Signal& across) {
  Signal total;
  for (const OuterProduct& term : kernel.terms) add(total, term[axis], dot(term[1 - axis], across));
  return total;
}

OuterProduct leading_term(const Kernel& kernel) {
  constexpr int kMostIterations = 200;
  constexpr double kSettled = 1e-9;
  // Power iteration, from a mix with irrational weights that no symmetry cancels.
  Signal x, y;
  for (std::size_t r = 0; r < kernel.terms.size(); ++r) {
    add(y, kernel.terms[r][1], 1 / std::sqrt(1 + 1.3 * double(r)));
  }
  double before = 0;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    const double norm = std::sqrt(dot(y, y));
    if (!(norm > 0)) return {Signal{}, impulse()};
    y = scaled(std::move(y), 1 / norm);
    x = project(kernel, 0, y);
    const double power = dot(x, x);
    if (kernel.terms.size() == 1 || power - before <= kSettled * power) break;
    before = power;
    if (iteration + 1 < kMostIterations) y = project(kernel, 1, x);
  }
  return {x, y};
}

}  // namespace ff
