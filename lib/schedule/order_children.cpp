#include "schedule/order_children.h"

#include <algorithm>

#include "design/bounds.h"

namespace ff::lowering {
namespace {

bool commute(const Node& a, const Node& b) {
  return std::ranges::all_of(kAxes, [&](Axis axis) {
    return !works_along(a, axis) || !works_along(b, axis) || period(a, axis) * period(b, axis) == 1;
  });
}

// A lone tap goes first, where the stage after it can absorb it.
int place_in_cascade(const Node& node) {
  const Fir* fir = node.as<Fir>();
  const int kind = fir != nullptr && fir->width == 1     ? 0
                   : fir != nullptr || node.as<Sparse>() ? 2
                                                         : 1;
  return (works_along(node, Axis::y) ? 3 : 0) + kind;
}

// An FFT cannot add to another signal, so it goes first.
int place_in_sum(const Node& node) {
  if (node.as<Fft>()) return 0;
  return period(node, Axis::x) * period(node, Axis::y) > 1 ? 1 : 2;
}

}  // namespace

void order_children(Node& tree) {
  match(tree, [](auto& op) {
    if constexpr (requires { op.children; }) std::ranges::for_each(op.children, order_children);
    if constexpr (requires { op.child; }) order_children(*op.child);
  });
  if (auto* sum = tree.as<Sum>()) std::ranges::stable_sort(sum->children, {}, place_in_sum);
  if (auto* cascade = tree.as<Cascade>()) {
    std::vector<Node>& nodes = cascade->children;
    for (std::size_t next = 1; next < nodes.size(); ++next) {
      for (std::size_t i = next; i > 0; --i) {
        if (place_in_cascade(nodes[i - 1]) <= place_in_cascade(nodes[i]) ||
            !commute(nodes[i - 1], nodes[i]))
          break;
        std::swap(nodes[i - 1], nodes[i]);
      }
    }
  }
}

}  // namespace ff::lowering
