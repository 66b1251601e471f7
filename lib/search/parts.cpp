#include "search/parts.h"

#include <algorithm>

#include "base/error.h"
#include "dsp/taps.h"

namespace ff {
namespace {

bool is_set(const RateFilter& filter) {
  const auto* free = std::get_if<FreeFilter>(&filter);
  return free != nullptr ? !free->taps.empty() : std::get<Tower>(filter).cos_omega != 1;
}

int values_of(const RateFilter& filter) {
  const auto* free = std::get_if<FreeFilter>(&filter);
  return free != nullptr ? free->width : 1;
}

}  // namespace

Node sum_of(std::vector<Node> nodes) {
  return nodes.size() == 1 ? std::move(nodes.front()) : Node(Sum{std::move(nodes)});
}

Node cascade_of(std::vector<Node> nodes) {
  return nodes.size() == 1 ? std::move(nodes.front()) : Node(Cascade{std::move(nodes)});
}

Node centred(Node node, Axis axis, Span span) {
  const Span own = support(node, axis);
  delay(node, axis, floor_div(span.first + span.last - own.first - own.last, 2));
  return node;
}

std::vector<Axis> axes_of(const Shape& shape) {
  return shape.dims == 1 ? std::vector{Axis::x} : std::vector{Axis::x, Axis::y};
}

std::optional<Axis> only_axis(const Node& node) {
  const bool along_x = works_along(node, Axis::x);
  if (along_x && works_along(node, Axis::y)) return {};
  return along_x ? Axis::x : Axis::y;
}

int factor_of(const Node& node) {
  if (const auto* stride = node.as<Stride>()) return stride->factor;
  return node.as<Resample>() ? node.as<Resample>()->factor : 1;
}

bool uses_target_taps(const Node& root) {
  return std::ranges::any_of(all_nodes(root), [](const Node* node) {
    return (node->as<Fir>() && node->as<Fir>()->target_term) ||
           (node->as<Fft>() && node->as<Fft>()->from_target);
  });
}

bool has_parameters(const Node& root) {
  return std::ranges::any_of(all_nodes(root), [](const Node* node) {
    return match(
        *node, [](const Cascade&) { return false; }, [](const Sum&) { return false; },
        [](const Stride& op) { return is_set(op.tower); },
        [](const Resample& op) { return is_set(op.prefilter) || is_set(op.interpolator); },
        [&](const auto&) { return is_fitted(*node); });
  });
}

int fitted_values(const Node& root) {
  int count = 0;
  for (const Node* node : all_nodes(root)) {
    count += match(
        *node, [](const Fir& fir) { return fir.target_term ? 0 : fir.width; },
        [](const Fft& fft) { return fft.from_target ? 0 : fft.width; },
        [](const Tiir&) { return 4; }, [](const Sparse& sparse) { return 2 * sparse.count; },
        [](const Cascade&) { return 0; }, [](const Sum&) { return 0; },
        [](const Stride&) { return 1; },
        [](const Resample& op) { return values_of(op.prefilter) + values_of(op.interpolator); });
  }
  return count;
}

bool is_valid(const Node& root, const Shape& shape) {
  try {
    validate(root, shape);
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace ff
