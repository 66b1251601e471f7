#include "search/offsets.h"

#include <algorithm>

#include "design/bounds.h"
#include "dsp/taps.h"

namespace ff::search {
namespace {

int take_from_cascade(Cascade& cascade, Axis axis) {
  int carried = 0;
  Node* later = nullptr;
  for (auto child = cascade.children.rbegin(); child != cascade.children.rend(); ++child) {
    if (!works_along(*child, axis)) continue;
    // Only whole periods pass a resampler; the rest would change its phase.
    const int rest = floor_mod(carried, period(*child, axis));
    if (later != nullptr) delay(*later, axis, rest);
    carried += take_offset(*child, axis) - rest;
    later = &*child;
  }
  return carried;
}

int take_from_sum(Sum& sum, Axis axis) {
  std::vector<int> offsets;
  bool all_work = true;
  for (Node& child : sum.children) {
    all_work = all_work && works_along(child, axis);
    offsets.push_back(take_offset(child, axis));
  }
  const int common = all_work ? std::ranges::min(offsets) : 0;
  for (std::size_t i = 0; i < offsets.size(); ++i) {
    delay(sum.children[i], axis, offsets[i] - common);
  }
  return common;
}

}  // namespace

int take_offset(Node& root, Axis axis) {
  return match(
      root, [&](Cascade& cascade) { return take_from_cascade(cascade, axis); },
      [&](Sum& sum) { return take_from_sum(sum, axis); },
      [&](auto& op) {
        const bool along = own_axis(root) == axis;
        const int own = along ? std::exchange(op.offset, 0) : 0;
        if constexpr (requires { op.child; }) {
          return own + (along ? op.factor : 1) * take_offset(*op.child, axis);
        } else {
          return own;
        }
      });
}

}  // namespace ff::search
