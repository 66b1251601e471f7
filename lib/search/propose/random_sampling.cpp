#include "search/propose/random_sampling.h"

#include <algorithm>
#include <array>
#include <bit>

#include "design/towers.h"
#include "schedule/cost/cost.h"
#include "search/parts.h"

namespace ff::search {
namespace {

constexpr int kLeavesPerAxis = 4;
constexpr int kSumsPerAxis = 2;
constexpr int kCascadesPerAxis = 2;
constexpr int kLowestResolution = 64;     // the largest product of factors
constexpr int kLeafOnlyWidth = 8;         // nothing beats an FIR this narrow
constexpr int kLeastResampledWidth = 3;   // a resampler has to hold some work
constexpr double kStrideCostShare = 0.8;  // of the FIR that a stride stands for

enum class Primitive { leaf, sum, cascade, stride, lower_resolution };

// What lies above a node, at its own resolution.
struct Place {
  Axis axis = Axis::x;
  int width = 1;
  int factor_left = 1;  // how much lower the resolution may still go
  bool below_cascade = false;
  bool in_cascade = false;
  bool below_stride = false;
};

// Widths are inferred from the root down: each node is told the support that it has to fill.
class Sampler {
 public:
  Sampler(int dims, Random& random) : dims_(dims), random_(random) {}

  bool broke_constraint() const { return broken_; }

  Node line(int width) { return resolution(Axis::x, width, kLowestResolution, true); }

  Node image(const Shape& shape) {
    return image_level({shape.width, shape.height}, {kLowestResolution, kLowestResolution}, true);
  }

 private:
  using Pair = std::array<int, 2>;
  struct Used {
    int leaves = 1, sums = 0, cascades = 0;
  };

  int power_of_two(int least, int most) {
    return 1 << random_.between(std::countr_zero(unsigned(least)),
                                std::bit_width(unsigned(std::max(least, most))) - 1);
  }

  static int largest_factor(int width, int factor_left) {
    return std::min(factor_left, width / (kLeastResampledWidth + 2));
  }

  // A resampler whose child is still to come. It leaves the child's width in `width`.
  Resample resampler(Axis axis, int factor, int& width) {
    const bool towers = random_.chance(0.5);
    const auto filter = [&]() -> RateFilter {
      if (towers) return Tower{random_.between(2, 4)};
      return FreeFilter{factor * random_.between(2, 8) / 2 + random_.between(0, 1)};
    };
    Resample op{axis, 0, factor, filter(), filter(), Node(Fir{})};
    const int reach = ff::width(op.prefilter, factor) + ff::width(op.interpolator, factor) - 2;
    width = (width - 1 - reach) / factor + 1;
    broken_ = broken_ || width < kLeastResampledWidth;
    width = std::max(width, 1);
    return op;
  }

  Node resolution(Axis axis, int width, int factor_left, bool may_stay) {
    const int factor = power_of_two(may_stay ? 1 : 2, largest_factor(width, factor_left));
    if (factor == 1) return node({axis, width, factor_left});
    Resample op = resampler(axis, factor, width);
    *op.child = node({axis, width, factor_left / factor});
    return op;
  }

  std::vector<Primitive> legal_primitives(const Place& place) const {
    std::vector<Primitive> legal = {Primitive::leaf};
    if (place.width <= kLeafOnlyWidth) return legal;
    const Used& used = used_[int(place.axis)];
    if (used.leaves < kLeavesPerAxis) {
      const bool on_top = !place.below_cascade && !place.below_stride;
      if (used.sums < kSumsPerAxis && on_top) legal.push_back(Primitive::sum);
      if (used.cascades < kCascadesPerAxis) legal.push_back(Primitive::cascade);
    }
    if (place.below_stride) return legal;
    if (!place.in_cascade) legal.push_back(Primitive::stride);
    if (largest_factor(place.width, place.factor_left) >= 2) {
      legal.push_back(Primitive::lower_resolution);
    }
    return legal;
  }

  Node node(const Place& place) {
    switch (random_.pick(legal_primitives(place))) {
      case Primitive::sum:
        return pair(place, true);
      case Primitive::cascade:
        return pair(place, false);
      case Primitive::stride:
        return stride(place);
      case Primitive::lower_resolution:
        return resolution(place.axis, place.width, place.factor_left, false);
      case Primitive::leaf:
        break;
    }
    return leaf(place, true);
  }

  Node leaf(const Place& place, bool fir_allowed) {
    const Fir fir{place.axis, 0, place.width};
    const Tiir tiir{place.axis, 0, std::max(2, place.width), dims_ == 1 || random_.chance(0.5)};
    const bool tiir_pays = subtree_cost(tiir, dims_) < subtree_cost(fir, dims_);
    if (tiir_pays && (!fir_allowed || random_.chance(0.5))) return tiir;
    broken_ = broken_ || !fir_allowed;
    return fir;
  }

  // The second child is a small FIR, or shares the width. Only the first may lower the resolution.
  Node pair(Place place, bool is_sum) {
    Used& used = used_[int(place.axis)];
    ++used.leaves;
    ++(is_sum ? used.sums : used.cascades);
    place.in_cascade = !is_sum;
    place.below_cascade = place.below_cascade || !is_sum;
    const bool small = random_.chance(0.5);
    Place second = place;
    second.factor_left = 1;
    if (small) {
      second.width = random_.between(2, kLeafOnlyWidth);
    } else if (!is_sum) {
      second.width = random_.between(2, place.width / 2);
    }
    if (!is_sum) place.width -= second.width - 1;
    Node a = node(place), b = is_sum && !small ? node(second) : leaf(second, true);
    if (a.as<Fir>() && b.as<Fir>()) a = leaf(place, false);
    if (!is_sum) return random_.chance(0.5) ? Cascade{{a, b}} : Cascade{{b, a}};
    return Sum{{a, centred(b, place.axis, support(a, place.axis))}};
  }

  Node stride(Place place) {
    const Fir dense{place.axis, 0, place.width};
    const int factor = power_of_two(2, largest_factor(place.width, kLowestResolution));
    const Tower tower{random_.between(2, 4)};
    place.width = std::max(1, (place.width - width(tower, factor)) / factor + 1);
    place.below_stride = true;
    Node op = Stride{place.axis, 0, factor, tower, node(place)};
    broken_ = broken_ || subtree_cost(op, dims_) > kStrideCostShare * subtree_cost(dense, dims_);
    return op;
  }

  // Work on both axes at one resolution, joined to the next lower one by a cascade or a sum.
  Node image_level(Pair widths, Pair factors_left, bool is_top) {
    std::vector<Resample> shells;
    for (const Axis axis : kAxes) {
      int &width = widths[int(axis)], &left = factors_left[int(axis)];
      const int factor = power_of_two(1, largest_factor(width, left));
      if (factor > 1) shells.push_back(resampler(axis, factor, width));
      left /= factor;
    }
    broken_ = broken_ || (shells.empty() && !is_top);
    Node level = image_work(widths, factors_left, is_top);
    for (Resample& shell : shells) {
      *shell.child = std::move(level);
      level = std::move(shell);
    }
    return level;
  }

  Node image_work(Pair widths, Pair factors_left, bool is_top) {
    const auto pipe = [&](Pair own, bool both_axes) {
      std::vector<Node> parts;
      const int skipped = both_axes ? -1 : random_.between(0, 3);
      for (const Axis axis : kAxes) {
        if (int(axis) != skipped) parts.push_back(node({axis, own[int(axis)]}));
      }
      return cascade_of(std::move(parts));
    };
    const bool has_room = std::ranges::max(widths) > 2 * kLeafOnlyWidth &&
                          std::max(used_[0].leaves, used_[1].leaves) < kLeavesPerAxis;
    if (broken_ || !has_room || random_.chance(is_top ? 0.4 : 0.7)) return pipe(widths, true);
    for (Used& used : used_) ++used.leaves;
    const bool is_sum = random_.chance(0.5), small = !is_sum || random_.chance(0.5);
    Pair own = widths;
    for (int& width : own)
      width = small ? std::min(width, random_.between(2, kLeafOnlyWidth)) : width;
    Node here = pipe(own, is_sum);
    if (!is_sum) {
      for (const Axis axis : kAxes) widths[int(axis)] -= support(here, axis).width() - 1;
      for (int& width : widths) width = std::max(width, 1);
      return Cascade{{here, image_level(widths, factors_left, false)}};
    }
    const Node lower = image_level(widths, factors_left, false);
    for (const Axis axis : kAxes) here = centred(here, axis, support(lower, axis));
    return Sum{{here, lower}};
  }

  int dims_;
  Random& random_;
  std::array<Used, 2> used_ = {};
  bool broken_ = false;
};

}  // namespace

std::optional<Node> sample_tree(const Shape& shape, Random& random) {
  Sampler sampler(shape.dims, random);
  Node tree = shape.dims == 1 ? sampler.line(shape.width) : sampler.image(shape);
  if (sampler.broke_constraint()) return {};
  for (const Axis axis : axes_of(shape)) tree = centred(tree, axis, {0, shape.along(axis) - 1});
  return tree;
}

}  // namespace ff::search
