#include "search/propose/stretch.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/limits.h"
#include "search/parts.h"

namespace ff::search {
namespace {

int scaled(int value, double ratio) {
  return int(std::lround(std::clamp<double>(value * ratio, -limits::kTaps, limits::kTaps)));
}

void stretch(Node& node, Axis axis, double ratio, Doublings doublings);

template <class Op>
void stretch_rate_change(Node& node, Op& op, double ratio, Doublings doublings) {
  const int levels = std::countr_zero(unsigned(op.factor));
  const int most = std::countr_zero(unsigned(limits::kTotalFactor));
  const int applied = std::clamp(doublings.outer, -levels, most - levels);
  const double growth = std::ldexp(1.0, applied);
  op.factor = scaled(op.factor, growth);
  if constexpr (requires { op.prefilter; }) {
    for (RateFilter* filter : {&op.prefilter, &op.interpolator}) {
      auto* free = std::get_if<FreeFilter>(filter);
      if (free != nullptr) free->width = std::max(1, scaled(free->width, growth));
    }
  }
  stretch(*op.child, op.axis, ratio / growth, {doublings.inner + doublings.outer - applied, 0});
  if (op.factor == 1) node = *op.child;
}

void stretch(Node& node, Axis axis, double ratio, Doublings doublings) {
  if (own_axis(node) != axis) {
    for (Node* child : children(node)) stretch(*child, axis, ratio, doublings);
    return;
  }
  const Span before = support(node, axis);
  match(node, [&](auto& op) {
    if constexpr (requires { op.factor; }) {
      stretch_rate_change(node, op, ratio, doublings);
    } else if constexpr (requires { op.width; }) {
      op.width = std::max(node.as<Tiir>() ? 2 : 1, scaled(op.width, ratio));
      if constexpr (requires { op.count; }) op.count = std::min(op.count, op.width);
    }
  });
  // Tap n covers n to n + 1, and it is these intervals that scale.
  node = centred(node, axis, {0, scaled(before.first + before.last + 1, ratio) - 1});
}

}  // namespace

Node stretched(const Node& tree, Axis axis, double ratio, Doublings doublings) {
  Node result = unfitted(tree);
  stretch(result, axis, ratio, doublings);
  return result;
}

}  // namespace ff::search
