#include "support/random_tree.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "design/bounds.h"

namespace ff::test {
namespace {

class Builder {
 public:
  Builder(unsigned seed, int dims) : random_(seed), dims_(dims) {}

  struct Room {
    std::array<int, 2> factor;
    std::array<bool, 2> strided = {false, false};
  };

  int pick(int least, int most) { return least + int(random_() % (most - least + 1)); }

  Node node(int depth, Room room) {
    const Axis axis = dims_ == 2 && pick(0, 1) == 1 ? Axis::y : Axis::x;
    const int kind = depth == 0 ? 0 : pick(0, 7);
    int& most = room.factor[int(axis)];
    if (kind == 0) return leaf(axis);
    if (kind <= 3 || most == 1) {
      std::vector<Node> children;
      for (int n = pick(2, 3); n > 0; --n) children.push_back(node(pick(0, depth - 1), room));
      return pick(0, 1) == 0 ? Node(Sum{children}) : Node(Cascade{children});
    }
    const bool is_stride = kind == 4 || room.strided[int(axis)];
    const int factor = std::min(most, 1 << pick(1, is_stride ? 3 : 5)), offset = pick(-9, 9);
    most /= factor;
    room.strided[int(axis)] = is_stride;
    if (is_stride) return Stride{axis, offset, factor, tower(), node(depth - 1, room)};
    return Resample{
        axis, offset, factor, filter(factor, 1), filter(factor, factor), node(depth - 1, room)};
  }

 private:
  double real() { return random_values(random_, 1)[0]; }

  std::vector<double> taps(int count, double power) {
    std::vector<double> values = random_values(random_, count);
    for (double& value : values) value *= std::sqrt(3 * power / count);
    return values;
  }

  Tower tower() { return {pick(1, 4), pick(0, 1) == 0 ? 1 : std::cos(0.05 * real())}; }

  RateFilter filter(int factor, double power) {
    if (pick(0, 2) == 0) return tower();
    const int width = pick(1, 4 * factor);
    return FreeFilter{width, taps(width, power)};
  }

  Tiir tiir(Axis axis, int offset) {
    const double p = 0.9 + 0.1 * real(), q = real(), angle = 1.6 + 1.5 * real();
    const std::array<std::array<double, 2>, 4> recursions = {
        {{2 * p * std::cos(angle), -p * p}, {p + q, -p * q}, {1.8 * p, -0.81 * p * p}, {1, 0}}};
    const auto [a1, a2] = recursions[pick(0, 3)];
    return {axis, offset, pick(2, 60), dims_ == 1 || pick(0, 1) == 0,
            Tiir::Coefficients{0.3 * real(), 0.3 * real(), a1, a2}};
  }

  Node leaf(Axis axis) {
    const int kind = pick(0, 5), offset = pick(-3, 6), width = pick(1, dims_ == 1 ? 45 : 14);
    if (kind == 0) return tiir(axis, offset);
    if (kind > 1) return Fir{axis, offset, width, taps(width, 1)};
    std::vector<int> delays(3 * width);
    std::iota(delays.begin(), delays.end(), 0);
    std::shuffle(delays.begin(), delays.end(), random_);
    const int count = pick(1, std::min(6, 3 * width));
    delays.resize(count);
    std::ranges::sort(delays);
    return Sparse{axis, offset, 3 * width, count, delays, taps(count, 1)};
  }

  std::mt19937 random_;
  int dims_;
};

}  // namespace

RandomDesign random_design(unsigned seed, int dims, int depth) {
  Builder builder(seed, dims);
  const int room = dims == 1 ? 128 : 16;
  RandomDesign design{builder.node(depth, {{room, room}}), {dims, 1, 1}};
  for (const Axis axis : kAxes) {
    if (axis == Axis::y && dims == 1) continue;
    const Span span = support(design.tree, axis);
    const int first = std::max(builder.pick(-8, 8), 1 - span.width());
    delay(design.tree, axis, first - span.first);
    (axis == Axis::x ? design.shape.width : design.shape.height) = first + span.width();
  }
  if (auto* root = design.tree.as<Resample>()) root->aligned = dims == 1 && builder.pick(0, 1) == 1;
  return design;
}

std::vector<double> random_values(std::mt19937& random, int count) {
  std::vector<double> values(count);
  for (double& value : values) value = double(random()) / 2147483648.0 - 1;
  return values;
}

}  // namespace ff::test
