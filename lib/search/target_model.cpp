#include "search/target_model.h"

#include <algorithm>
#include <array>

#include "search/parts.h"

namespace ff::search {
namespace {

bool is_dense_term(const Node& node) {
  if (!node.as<Cascade>()) return node.as<Fir>() || node.as<Fft>();
  return std::ranges::all_of(children(node), [](const Node* child) { return child->as<Fir>(); });
}

}  // namespace

TargetModel::TargetModel(const Target& target) : target_(target) {
  for (const Axis axis : axes_of(target.shape)) {
    axes_.emplace_back(axis_spectrum(target, axis), axis_profile(target, axis), target.energy);
  }
}

double TargetModel::rank_error(int rank) const {
  double lost = target_.energy_beyond_terms;
  for (std::size_t i = rank; i < target_.terms.size(); ++i) {
    lost += target_.terms[i].singular_value * target_.terms[i].singular_value;
  }
  return lost / target_.energy;
}

double TargetModel::least_error(const Node& tree) {
  std::array<int, 2> factors = {1, 1};
  for (const auto* op = tree.as<Resample>(); op != nullptr; op = op->child->as<Resample>()) {
    factors[int(op->axis)] *= op->factor;
  }
  double least = 0;
  for (const Axis axis : axes_of(target_.shape)) {
    const Span span = support(tree, axis);
    least = std::max(
        {least, along(axis).floor(factors[int(axis)]), along(axis).outside(span.first, span.last)});
  }
  return least;
}

std::optional<double> TargetModel::error(const Node& tree) {
  std::array<Stages, 2> stages;
  const Node* core = &tree;
  while (const auto* op = core->as<Resample>()) {
    stages[int(op->axis)].push_back(stage_of(*op));
    core = &*op->child;
  }
  const bool has_terms = core->as<Sum>() && target_.shape.dims == 2;
  const std::vector<const Node*> terms = has_terms ? children(*core) : std::vector{core};
  if (!std::ranges::all_of(terms, [](const Node* term) { return is_dense_term(*term); })) return {};
  double total = rank_error(int(terms.size()));
  for (const Axis axis : axes_of(target_.shape)) {
    total += along(axis).error(stages[int(axis)], support(tree, axis));
  }
  return std::min(total, 1.0);
}

}  // namespace ff::search
