#include "fit/reference.h"

#include <cmath>
#include <numeric>

#include "design/interpreter.h"
#include "fit/model/signal.h"
#include "support/random_tree.h"

namespace ff::test {

Residual interpreted_residual(const Node& tree, const Target& target) {
  const int across = period(tree, Axis::x), down = period(tree, Axis::y);
  const Span xs = hull(support(tree, Axis::x), {0, target.shape.width - 1});
  const Span ys = hull(support(tree, Axis::y), {0, target.shape.height - 1});
  const Patch wanted = {target.taps};
  const double scale = 1 / std::sqrt(across * down);
  Residual residual = {{}, std::vector<double>(across * down)};
  for (int phase = 0; phase < across * down; ++phase) {
    const int px = phase % across, py = phase / across;
    const Patch response = impulse_response(tree, px, py);
    for (int y = ys.first; y <= ys.last; ++y) {
      for (int x = xs.first; x <= xs.last; ++x) {
        const double error = scale * (response.at(x, y) - wanted.at(x, y));
        residual.taps.push_back(error);
        residual.flat[floor_mod(y + py, down) * across + floor_mod(x + px, across)] += error;
      }
    }
  }
  return residual;
}

double dot(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

Target random_target(unsigned seed, const Shape& shape) {
  std::mt19937 random(seed);
  return make_target({shape.width, shape.height, random_values(random, shape.width * shape.height)},
                     shape.dims);
}

}  // namespace ff::test
