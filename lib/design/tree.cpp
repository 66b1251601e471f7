#include "design/tree.h"

#include <algorithm>
#include <span>

namespace ff {
namespace {

template <class AnyNode>
std::span<AnyNode> child_span(AnyNode& node) {
  return match(node, [](auto& op) -> std::span<AnyNode> {
    if constexpr (requires { op.children; }) return op.children;
    if constexpr (requires { op.child; }) return {&*op.child, 1};
    return {};
  });
}

template <class AnyNode>
std::vector<AnyNode*> children_of(AnyNode& node) {
  std::vector<AnyNode*> found;
  for (AnyNode& child : child_span(node)) found.push_back(&child);
  return found;
}

template <class AnyNode>
void collect(AnyNode& node, std::vector<AnyNode*>& nodes) {
  if (nodes.empty()) nodes.reserve(8);
  nodes.push_back(&node);
  for (AnyNode& child : child_span(node)) collect(child, nodes);
}

bool has_values(const RateFilter& filter) {
  const auto* free = std::get_if<FreeFilter>(&filter);
  return free == nullptr || !free->taps.empty();
}

void clear(RateFilter& filter) {
  std::visit(Overloaded{[](Tower& tower) { tower.cos_omega = 1; },
                        [](FreeFilter& free) { free.taps.clear(); }},
             filter);
}

}  // namespace

Child::Child(Node node) { node_.push_back(std::move(node)); }

Node::Node(const Node& other) = default;
Node::Node(Node&& other) noexcept = default;
Node::~Node() = default;
Node& Node::operator=(const Node& other) { return *this = Node(other); }
Node& Node::operator=(Node&& other) noexcept {
  Op taken = std::move(other.op);
  op = std::move(taken);
  return *this;
}

std::vector<Node*> children(Node& node) { return children_of(node); }
std::vector<const Node*> children(const Node& node) { return children_of(node); }

std::vector<Node*> all_nodes(Node& root) {
  std::vector<Node*> nodes;
  collect(root, nodes);
  return nodes;
}

std::vector<const Node*> all_nodes(const Node& root) {
  std::vector<const Node*> nodes;
  collect(root, nodes);
  return nodes;
}

std::optional<Axis> own_axis(const Node& node) {
  using Result = std::optional<Axis>;
  return match(
      node, [](const Cascade&) { return Result(); }, [](const Sum&) { return Result(); },
      [](const Fft& fft) { return fft.height == 1 ? Result(Axis::x) : Result(); },
      [](const auto& op) { return Result(op.axis); });
}

bool works_along(const Node& root, Axis axis) {
  return own_axis(root) == axis || (root.as<Fft>() && !own_axis(root)) ||
         std::ranges::any_of(child_span(root),
                             [&](const Node& child) { return works_along(child, axis); });
}

bool is_fitted(const Node& root) {
  return std::ranges::all_of(all_nodes(root), [](const Node* node) {
    return match(
        *node, [](const Fir& fir) { return fir.target_term || !fir.taps.empty(); },
        [](const Fft& fft) { return fft.from_target || !fft.taps.empty(); },
        [](const Tiir& tiir) { return tiir.coefficients.has_value(); },
        [](const Sparse& sparse) { return !sparse.gains.empty(); },
        [](const Cascade&) { return true; }, [](const Sum&) { return true; },
        [](const Stride&) { return true; },
        [](const Resample& op) { return has_values(op.prefilter) && has_values(op.interpolator); });
  });
}

Node unfitted(Node root) {
  for (Node* node : all_nodes(root)) {
    match(
        *node, [](Fir& fir) { fir.taps.clear(); }, [](Fft& fft) { fft.taps.clear(); },
        [](Tiir& tiir) { tiir.coefficients.reset(); },
        [](Sparse& sparse) {
          sparse.delays.clear();
          sparse.gains.clear();
        },
        [](Cascade&) {}, [](Sum&) {}, [](Stride& stride) { stride.tower.cos_omega = 1; },
        [](Resample& resample) {
          clear(resample.prefilter);
          clear(resample.interpolator);
        });
  }
  return root;
}

void delay(Node& root, Axis axis, int samples) {
  if (samples == 0) return;
  if (own_axis(root) == axis) {
    match(root, [&](auto& op) {
      if constexpr (requires { op.offset; }) op.offset += samples;
    });
  } else if (!works_along(root, axis) || root.as<Fft>()) {
    root = Cascade{{Fir{.axis = axis, .offset = samples, .taps = {1}}, root}};
  } else {
    for (Node* child : children(root)) {
      if (!root.as<Sum>() && !works_along(*child, axis)) continue;
      delay(*child, axis, samples);
      if (!root.as<Sum>()) break;
    }
  }
}

}  // namespace ff
