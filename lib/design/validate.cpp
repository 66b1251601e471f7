#include "design/validate.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <functional>
#include <string>

#include "base/error.h"
#include "base/limits.h"
#include "design/bounds.h"
#include "design/tiir.h"
#include "design/towers.h"

namespace ff {
namespace {

using std::to_string;

void check_range(const char* field, int value, int least, int most) {
  if (value >= least && value <= most) return;
  throw Error(std::string(field) + " is " + to_string(value) + ", but must be from " +
              to_string(least) + " to " + to_string(most));
}

void check_values(const char* field, const std::vector<double>& values, std::int64_t expected) {
  if (!values.empty() && std::int64_t(values.size()) != expected) {
    throw Error("widths do not add up: " + to_string(values.size()) + " " + field + " where " +
                to_string(expected) + " belong");
  }
  constexpr double kLargestFloat = 3e38;
  if (!std::ranges::all_of(values, [](double value) { return std::abs(value) < kLargestFloat; })) {
    throw Error(std::string("one of the ") + field + " does not fit a 32-bit float");
  }
}

void check_filter(const RateFilter& filter) {
  if (const auto* free = std::get_if<FreeFilter>(&filter)) {
    check_range("a resampling filter's width", free->width, 1, limits::kFittedValues);
    check_values("taps", free->taps, free->width);
    return;
  }
  const auto& tower = std::get<Tower>(filter);
  check_range("a tower's order", tower.order, 1, 4);
  if (!(std::abs(tower.cos_omega) <= 1)) throw Error("cos_omega must be from -1 to 1");
}

void check_factor(int factor) {
  check_range("factor", factor, 2, limits::kTotalFactor);
  if (!std::has_single_bit(unsigned(factor))) {
    throw Error("factor " + to_string(factor) + " is not a power of two");
  }
}

void check_sparse(const Sparse& sparse) {
  check_range("count", sparse.count, 1, std::min(sparse.width, limits::kFittedValues));
  check_values("gains", sparse.gains, sparse.count);
  if (sparse.delays.size() != sparse.gains.size()) throw Error("delays and gains differ in number");
  for (const int delay : sparse.delays) check_range("a delay", delay, 0, sparse.width - 1);
  if (std::ranges::adjacent_find(sparse.delays, std::greater_equal()) != sparse.delays.end()) {
    throw Error("delays must ascend");
  }
}

void check_tiir(const Tiir& tiir) {
  check_range("a tiir's width", tiir.width, 2, limits::kTaps);
  if (!tiir.coefficients) return;
  const auto [b0, b1, a1, a2] = *tiir.coefficients;
  check_values("tiir coefficients", {b0, b1, a1, a2}, 4);
  if (!is_stable(*tiir.coefficients)) throw Error("a tiir has a pole outside the unit circle");
}

void check_stride(const Stride& stride) {
  check_factor(stride.factor);
  check_filter(stride.tower);
  for (const Node* node : all_nodes(*stride.child)) {
    if (node->as<Fft>() || (node->as<Resample>() && own_axis(*node) == stride.axis)) {
      throw Error("a stride cannot hold an fft, or a resample on its own axis");
    }
  }
}

void check_fft(const Fft& fft) {
  check_range("height", fft.height, 1, limits::kKernelSide);
  check_values("taps", fft.taps, std::int64_t{fft.width} * fft.height);
  if (fft.size == 0) return;
  check_range("an fft's size", fft.size, std::max(fft.width, fft.height) + 1, 4 * limits::kTaps);
  if (!std::has_single_bit(unsigned(fft.size))) throw Error("an fft's size must be a power of two");
}

void check_own_fields(const Node& node) {
  match(node, [](const auto& op) {
    if constexpr (requires { op.offset; })
      check_range("offset", op.offset, -limits::kTaps, limits::kTaps);
    if constexpr (requires { op.width; }) check_range("width", op.width, 1, limits::kTaps);
    if constexpr (requires { op.children; }) {
      if (op.children.empty()) throw Error("a cascade or a sum has no children");
    }
  });
  match(
      node, [](const Fir& fir) { check_values("taps", fir.taps, fir.width); },
      [](const Fft& fft) { check_fft(fft); }, [](const Tiir& tiir) { check_tiir(tiir); },
      [](const Sparse& sparse) { check_sparse(sparse); }, [](const Cascade&) {}, [](const Sum&) {},
      [](const Stride& stride) { check_stride(stride); },
      [](const Resample& resample) {
        check_factor(resample.factor);
        check_filter(resample.prefilter);
        check_filter(resample.interpolator);
      });
}

// A bound on the distance of any index from 0, in a type that cannot overflow.
double reach(const Node& node, Axis axis, int factor_above, int depth) {
  if (depth > limits::kTreeDepth) {
    throw Error("the tree is deeper than " + to_string(limits::kTreeDepth));
  }
  double own = 0;
  int factor = 1;
  match(node, [&](const auto& op) {
    if (own_axis(node) != axis) return;
    if constexpr (requires { op.offset; }) own += std::abs(op.offset);
    if constexpr (requires { op.width; }) own += op.width;
    if constexpr (requires { op.factor; }) factor = op.factor;
  });
  if (factor * factor_above > limits::kTotalFactor) {
    throw Error("nested factors multiply to more than " + to_string(limits::kTotalFactor));
  }
  if (factor > 1) own += 2 * limits::kFittedValues;
  double below = 0;
  for (const Node* child : children(node)) {
    const double of_child = reach(*child, axis, factor * factor_above, depth + 1);
    below = node.as<Sum>() ? std::max(below, of_child) : below + of_child;
  }
  return own + factor * below;
}

void check_target_taps(const Node& node, const Shape& shape) {
  const auto* fir = node.as<Fir>();
  const auto* fft = node.as<Fft>();
  if (!(fir && fir->target_term) && !(fft && fft->from_target)) return;
  if (fir && shape.dims == 2) {
    check_range("term", *fir->target_term, 0, std::min(shape.width, shape.height) - 1);
  } else if (fir) {
    check_range("term", *fir->target_term, 0, 0);
  }
  for (const Axis axis : kAxes) {
    if (fir && fir->axis != axis) continue;
    const Span span = support(node, axis), all = {0, shape.along(axis) - 1};
    if (shape.dims == 2 ? span != all : span.first < 0 || span.last > all.last) {
      throw Error("widths do not add up: a node names taps that the target does not have");
    }
  }
}

}  // namespace

void validate_nodes(const Node& root) {
  const std::vector<const Node*> nodes = all_nodes(root);
  if (std::ssize(nodes) > limits::kTreeNodes) {
    throw Error("the tree has more than " + to_string(limits::kTreeNodes) + " nodes");
  }
  for (const Node* node : nodes) check_own_fields(*node);
  for (const Axis axis : kAxes) {
    if (reach(root, axis, 1, 1) > 16.0 * limits::kTaps) {
      throw Error("widths do not add up: the tree reaches far past any target");
    }
  }
}

void validate(const Node& root, const Shape& shape) {
  validate_nodes(root);
  if (shape.dims == 1 && works_along(root, Axis::y)) {
    throw Error("the tree has a vertical node, but the target is 1D");
  }
  for (const Node* node : all_nodes(root)) {
    check_target_taps(*node, shape);
    const auto* tiir = node->as<Tiir>();
    if (tiir && !tiir->causal && shape.dims == 1)
      throw Error("a stream cannot run an anticausal tiir");
    const auto* fft = node->as<Fft>();
    if (fft && shape.dims == 2 && (node != &root || !fft->from_target)) {
      throw Error("in 2D an fft is the whole tree, and has the target's taps");
    }
  }
  for (const Axis axis : kAxes) {
    const Span span = support(root, axis);
    const int taps = shape.along(axis), slack = max_overhang(taps);
    if (span.first < -slack || span.last >= taps + slack || span.last < 0 || span.first >= taps) {
      throw Error("widths do not add up: the tree covers taps " + to_string(span.first) + " to " +
                  to_string(span.last) + ", and the target has " + to_string(taps));
    }
  }
}

}  // namespace ff
