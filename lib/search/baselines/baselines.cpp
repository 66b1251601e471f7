#include "search/baselines/baselines.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>

#include "base/limits.h"
#include "design/towers.h"
#include "schedule/cost/cost.h"
#include "search/parts.h"

namespace ff::search {
namespace {

constexpr int kMostTerms = (limits::kTreeNodes - 1) / 3;

Node leading_terms(const Shape& shape, int count, bool exact) {
  std::vector<Node> terms;
  for (int term = 0; term < count; ++term) {
    const auto source = exact ? std::optional(term) : std::nullopt;
    terms.emplace_back(Cascade{
        {Fir{Axis::x, 0, shape.width, {}, source}, Fir{Axis::y, 0, shape.height, {}, source}}});
  }
  return sum_of(std::move(terms));
}

std::vector<Node> masking_filters(Axis axis, int taps) {
  std::vector<Node> filters;
  for (int factor = 2; factor <= limits::kTotalFactor; factor *= 2) {
    for (int order = 2; order <= 4; ++order) {
      const int room = taps - width(Tower{order}, factor);
      if (room < factor) continue;
      const Node shaper = Fir{axis, 0, room / factor + 1};
      filters.push_back(centred(Stride{axis, 0, factor, {order}, shaper}, axis, {0, taps - 1}));
    }
  }
  return filters;
}

struct PyramidWidths {
  int prefilter, interpolator, skip;
};

Node fir_on_each_axis(const Shape& shape) {
  std::vector<Node> firs;
  for (const Axis axis : axes_of(shape)) firs.emplace_back(Fir{axis, 0, shape.along(axis)});
  return cascade_of(std::move(firs));
}

// `room` is the support that this level and those below it have to fill.
Node pyramid_level(Shape room, int levels, const PyramidWidths& widths) {
  if (levels == 0) return fir_on_each_axis(room);
  for (int* size : {&room.width, &room.height}) {
    *size = std::max(1, (*size - widths.prefilter - widths.interpolator + 2) / 2 + 1);
  }
  Node lower = pyramid_level(room, levels - 1, widths);
  Node skip = fir_on_each_axis({room.dims, widths.skip, widths.skip});
  for (const Axis axis : axes_of(room)) {
    lower =
        Resample{axis, 0, 2, FreeFilter{widths.prefilter}, FreeFilter{widths.interpolator}, lower};
    skip = centred(skip, axis, support(lower, axis));
  }
  return Sum{{lower, skip}};
}

}  // namespace

std::vector<Node> direct_designs(const Target& target) {
  if (target.shape.dims == 2) return {};
  return {Fir{.width = target.shape.width, .target_term = 0}};
}

std::vector<Node> separable_designs(const Target& target) {
  if (target.shape.dims == 1) return {};
  const std::optional<int> rank = kernel_rank(target, kMostTerms);
  if (!rank) return {};
  return {leading_terms(target.shape, *rank, true)};
}

std::vector<Node> fft_designs(const Target& target) {
  Fft fft{.width = target.shape.width, .height = target.shape.height, .from_target = true};
  std::vector<Node> designs = {fft};
  if (target.shape.dims == 2) {
    const int least =
        std::max(32, int(std::bit_ceil(unsigned(std::max(fft.width, fft.height) * 5 / 4 + 1))));
    for (fft.size = least; fft.size <= std::max(256, least <= 1024 ? 4 * least : least);
         fft.size *= 2)
      designs.emplace_back(fft);
    return designs;
  }
  // Below twice the width most of a transform is overlap; far above, it leaves the cache.
  constexpr int kSmallest = 256, kLargestInCache = 1 << 15, kSizes = 4;
  const int first = std::max(kSmallest, 2 * int(std::bit_ceil(unsigned(fft.width))));
  for (int i = 0; i < kSizes && (i == 0 || first << i <= kLargestInCache); ++i) {
    fft.size = first << i;
    designs.emplace_back(fft);
  }
  return designs;
}

double exact_cost(const Target& target) {
  double least = std::numeric_limits<double>::infinity();
  for (const auto designs : {direct_designs, separable_designs, fft_designs}) {
    // So many terms never beat an FFT, and counting them is slow.
    if (designs == separable_designs && target.energy_beyond_terms > 0) continue;
    for (const Node& tree : designs(target)) least = std::min(least, cost(tree, target.shape));
  }
  return least;
}

std::vector<Node> svd_designs(const Target& target) {
  const Shape& shape = target.shape;
  const int most = std::min(int(target.terms.size()), kMostTerms);
  std::vector<Node> designs;
  for (int rank = 1; rank <= most; rank += 1 + rank / 4) {
    // Fitted taps keep a flat picture flat, which the singular vectors alone do not.
    const bool too_many = rank * (shape.width + shape.height) > limits::kFittedValues;
    designs.push_back(leading_terms(shape, rank, too_many));
    if (cost(designs.back(), shape) > exact_cost(target)) break;
  }
  return designs;
}

std::vector<Node> frm_designs(const Target& target) {
  std::vector<Node> rows = masking_filters(Axis::x, target.shape.width);
  if (target.shape.dims == 1) return rows;
  std::vector<Node> designs;
  for (const Node& column : masking_filters(Axis::y, target.shape.height)) {
    for (const Node& row : rows) designs.emplace_back(Cascade{{row, column}});
  }
  // A kernel that is not separable also gets sums of the terms that treat both axes alike.
  constexpr int kHighestRank = 4;
  const double exact = exact_cost(target);
  for (const Node& term : std::vector(designs)) {
    const auto &row = *children(term)[0]->as<Stride>(), &column = *children(term)[1]->as<Stride>();
    if (row.factor != column.factor || row.tower.order != column.tower.order) continue;
    for (int rank = 2; rank <= std::min(kHighestRank, int(target.terms.size())); ++rank) {
      Node sum = Sum{std::vector(rank, term)};
      if (cost(sum, target.shape) < exact) designs.push_back(std::move(sum));
    }
  }
  return designs;
}

Node sample_pyramid(const Target& target, Random& random) {
  Shape shape = target.shape;
  std::array<Span, 2> spans = {{{0, shape.width - 1}, {0, shape.height - 1}}};
  // The finest levels lie in a pyramid's middle, so they serve best if that is the target's peak.
  if (random.chance(0.5)) {
    constexpr double kMostHalvings = 5;
    const double share = std::exp2(-kMostHalvings * std::pow(random.real(), 2));
    for (int* size : {&shape.width, &shape.height}) *size = int(std::ceil(share * *size));
    const std::vector<double>& taps = target.taps.values;
    const int peak =
        int(std::ranges::max_element(taps, {}, [](double tap) { return std::abs(tap); }) -
            taps.begin());
    const int x = peak % target.shape.width, y = peak / target.shape.width;
    spans = {{{x, x}, {y, y}}};
  }
  const int longest = std::min(std::max(shape.width, shape.height), limits::kTotalFactor);
  const int levels = random.between(1, std::max(1, int(std::bit_width(unsigned(longest))) - 1));
  const PyramidWidths widths{random.between(3, 9), random.between(3, 9), random.between(1, 7)};
  Node pyramid = pyramid_level(shape, levels, widths);
  for (const Axis axis : axes_of(shape)) pyramid = centred(pyramid, axis, spans[int(axis)]);
  return pyramid;
}

}  // namespace ff::search
