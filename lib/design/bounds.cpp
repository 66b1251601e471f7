#include "design/bounds.h"

#include <algorithm>

#include "design/towers.h"
#include "dsp/taps.h"

namespace ff {
namespace {

Span placed(int offset, int width) { return {offset, offset + width - 1}; }

Span scaled(Span child, int factor, int offset, int filter_reach) {
  return {offset + child.first * factor, offset + child.last * factor + filter_reach};
}

}  // namespace

Span support(const Node& root, Axis axis) {
  return match(
      root,
      [&](const Fft& fft) {
        return axis == Axis::x ? placed(fft.offset, fft.width) : placed(0, fft.height);
      },
      [&](const Cascade& cascade) {
        Span total;
        for (const Node& child : cascade.children) {
          const Span span = support(child, axis);
          total = {total.first + span.first, total.last + span.last};
        }
        return total;
      },
      [&](const Sum& sum) {
        Span total = support(sum.children.front(), axis);
        for (std::size_t i = 1; i < sum.children.size(); ++i) {
          const Span span = support(sum.children[i], axis);
          total = {std::min(total.first, span.first), std::max(total.last, span.last)};
        }
        return total;
      },
      [&](const Stride& op) {
        const Span child = support(*op.child, axis);
        if (op.axis != axis) return child;
        return scaled(child, op.factor, op.offset, width(op.tower, op.factor) - 1);
      },
      [&](const Resample& op) {
        const Span child = support(*op.child, axis);
        if (op.axis != axis) return child;
        const int reach = width(op.prefilter, op.factor) + width(op.interpolator, op.factor) - 2;
        return scaled(child, op.factor, op.offset, reach);
      },
      [&](const auto& leaf) {
        return leaf.axis == axis ? placed(leaf.offset, leaf.width) : Span{};
      });
}

int period(const Node& root, Axis axis) {
  int longest = 1;
  for (const Node* child : children(root)) longest = std::max(longest, period(*child, axis));
  const auto* resample = root.as<Resample>();
  return resample != nullptr && resample->axis == axis ? longest * resample->factor : longest;
}

int latency(const Node& root) {
  const int least = std::max(0, -support(root, Axis::x).first);
  const auto* op = root.as<Resample>();
  if (op == nullptr || !op->aligned) return least;
  // A factor of 8 reads both halves of the widest vector, so either may come first.
  constexpr int kVector = 16;
  const int end = least + op->offset + std::min(op->factor, kVector) - 1;
  return least + floor_mod(-end, op->factor == 8 ? 8 : kVector);
}

}  // namespace ff
