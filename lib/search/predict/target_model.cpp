#include "search/predict/target_model.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "search/parts.h"

namespace ff::search {
namespace {

bool is_dense_term(const Node& node) {
  if (!node.as<Cascade>()) return node.as<Fir>() || node.as<Fft>();
  return std::ranges::all_of(children(node), [](const Node* child) { return child->as<Fir>(); });
}

// Of the same total energy.
Spectrum weighted(Spectrum spectrum, const Weight& weight, const Target& target) {
  const int size = int(spectrum.size());
  const std::vector<double> gains = weight_gains(weight, target, size);
  for (int k = 0; k < size; ++k) spectrum[k] *= std::pow(gains[std::min(k, size - k)], 2);
  const double scale = target.energy / std::reduce(spectrum.begin(), spectrum.end());
  for (double& bin : spectrum) bin *= scale;
  return spectrum;
}

}  // namespace

std::optional<Nest> nest_of(const Node& tree, int dims) {
  Nest nest;
  const Node* core = &tree;
  while (const auto* op = core->as<Resample>()) {
    nest.stages[int(op->axis)].push_back(stage_of(*op));
    core = &*op->child;
  }
  const bool has_terms = core->as<Sum>() && dims == 2;
  const std::vector<const Node*> terms = has_terms ? children(*core) : std::vector{core};
  if (!std::ranges::all_of(terms, [](const Node* term) { return is_dense_term(*term); })) return {};
  nest.rank = int(terms.size());
  return nest;
}

TargetModel::TargetModel(const Target& target, const std::optional<Weight>& weight)
    : target_(target) {
  for (const Axis axis : axes_of(target.shape)) {
    Spectrum spectrum = axis_spectrum(target, axis);
    if (weight) spectrum = weighted(std::move(spectrum), *weight, target);
    axes_.emplace_back(std::move(spectrum), axis_profile(target, axis), target.energy);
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
  const std::optional<Nest> nest = nest_of(tree, target_.shape.dims);
  if (!nest) return {};
  double total = rank_error(nest->rank);
  for (const Axis axis : axes_of(target_.shape)) {
    total += along(axis).error(nest->stages[int(axis)], support(tree, axis));
  }
  return std::min(total, 1.0);
}

}  // namespace ff::search
