#include "search/predict/diagnosis.h"

#include <algorithm>
#include <cmath>

#include "search/parts.h"
#include "search/predict/mean_response.h"

namespace ff::search {
namespace {

// Where a part's tap n comes out: near tap origin + n * factor of the target.
struct Placement {
  double origin = 0;
  int factor = 1;
};

std::optional<Placement> placement_of(const Node& part, const Node& node, Placement place) {
  if (&node == &part) return place;
  const Span span = support(node, Axis::x);
  for (const Node* child : children(node)) {
    Placement inner = place;
    if (!node.as<Sum>()) {
      const Span own = support(*child, Axis::x);
      const int factor = factor_of(node);
      inner.origin +=
          place.factor * (span.first + span.last - factor * (own.first + own.last)) / 2.0;
      inner.factor *= factor;
    }
    if (const auto found = placement_of(part, *child, inner)) return found;
  }
  return {};
}

Stages outer_stages(const Node& tree) {
  Stages stages;
  for (const auto* op = tree.as<Resample>(); op != nullptr; op = op->child->as<Resample>()) {
    stages.push_back(stage_of(*op));
  }
  return stages;
}

}  // namespace

bool can_diagnose(const Node& tree, const Target& target) {
  // Convolving long parts with each other, once for each of them, would take too long.
  constexpr int kLongestCascade = 1 << 14;
  const auto is_slow = [](const Node* node) {
    return node->as<Cascade>() && support(*node, Axis::x).width() > kLongestCascade;
  };
  return target.shape.dims == 1 && is_fitted(tree) && !uses_target_taps(tree) &&
         std::ranges::none_of(all_nodes(tree), is_slow);
}

Diagnosis::Diagnosis(const Node& tree, const Target& target)
    : tree_(tree),
      unit_(target.energy),
      response_(mean_response(tree)),
      residual_(target.taps.values) {
  int n = support(tree, Axis::x).first;
  for (const double tap : response_) {
    if (n >= 0 && n < std::ssize(residual_)) residual_[n] -= tap;
    ++n;
  }
}

double Diagnosis::change(std::size_t part, const Node& replacement) const {
  Node changed = tree_;
  *all_nodes(changed)[part] = replacement;
  std::vector<double> difference = response_;
  int n = support(changed, Axis::x).first - support(tree_, Axis::x).first;
  for (const double tap : mean_response(changed)) difference[n++] -= tap;
  return energy_of(difference) / unit_;
}

double Diagnosis::gain(std::size_t part) {
  const auto [place, is_new] = gains_.try_emplace(part);
  if (!is_new) return place->second;
  const Node& node = *all_nodes(tree_)[part];
  const double energy = energy_of(mean_response(node));
  const Node silent = Fir{Axis::x, support(node, Axis::x).first, 1, {0}};
  if (energy > 0) place->second = change(part, silent) / energy;
  return place->second;
}

double Diagnosis::residual_beside(std::size_t part, int front, int back) const {
  const Node& node = *all_nodes(tree_)[part];
  const Placement place = placement_of(node, tree_, {}).value_or(Placement());
  const auto edge = [&](int tap) {
    const double position = std::ceil(place.origin + (tap - 0.5) * place.factor);
    return residual_.begin() + long(std::clamp<double>(position, 0, residual_.size()));
  };
  const Span span = support(node, Axis::x);
  return (energy_of({edge(span.first - front), edge(span.first)}) +
          energy_of({edge(span.last + 1), edge(span.last + 1 + back)})) /
         unit_;
}

double Diagnosis::resampling_change(std::size_t part, const Node& replacement) {
  const Node& node = *all_nodes(tree_)[part];
  if (!models_.contains(part)) models_.emplace(part, AxisModel(mean_response(node), 1));
  AxisModel& model = models_.at(part);
  return gain(part) * (model.resampling_error(outer_stages(replacement)) -
                       model.resampling_error(outer_stages(node)));
}

}  // namespace ff::search
