#include "search/enumerate.h"

#include <algorithm>
#include <limits>

#include "cost/cost.h"
#include "design/limits.h"
#include "design/structure.h"
#include "search/baselines.h"
#include "search/normalize.h"
#include "search/parts.h"
#include "search/random_sampling.h"

namespace ff {
namespace {

using Baseline = std::vector<Node> (*)(const Target&);
const std::map<std::string, Baseline>& fixed_baselines() {
  static const std::map<std::string, Baseline> baselines = {
      {"frm", frm_designs}, {"box3", box3_designs},           {"yvv", yvv_designs},
      {"svd", svd_designs}, {"separable", separable_designs}, {"direct", direct_designs},
      {"fft", fft_designs}};
  return baselines;
}

}  // namespace

std::vector<std::string> method_names() {
  std::vector<std::string> names = {"search", "pyramid"};
  for (const auto& [name, baseline] : fixed_baselines()) names.push_back(name);
  return names;
}

void Enumerator::add(const Record& record) {
  if (index_.try_emplace(target_key(record), searches_.size()).second)
    searches_.push_back({record, {}, {}});
}

void Enumerator::add_example(const Record& record) {
  examples_.push_back({unfitted(design_tree(record)), target_shape(record)});
}

std::vector<Node> Enumerator::designs(const Search& search) const {
  const auto target = load_target(search.source);
  const Shape shape = target->shape;
  if (fixed_baselines().contains(settings_.method))
    return fixed_baselines().at(settings_.method)(*target);
  Random random(settings_.seed);
  std::vector<Node> found;
  std::unordered_set<std::string> seen;
  const int count = settings_.count.value_or(100);
  const double most = exact_cost(*target);
  for (int i = 0; i < 100 * count && std::ssize(found) < count; ++i) {
    auto tree = settings_.method == "pyramid" ? std::optional(sample_pyramid(shape, random))
                                              : sample_tree(shape, random);
    if (!tree || !is_valid(*tree, shape) || fitted_values(*tree) > limits::kFittedValues) continue;
    if (settings_.method == "search") tree = normalized(*tree, shape);
    if (cost(*tree, shape) > most || (shape.dims == 1 && latency(*tree) > settings_.max_latency))
      continue;
    if (seen.insert(structure_text(*tree)).second) found.push_back(*tree);
  }
  return found;
}

void Enumerator::run(const std::function<void(const Record&)>& emit,
                     const std::function<void(const std::string&)>&) const {
  for (const Search& search : searches_) {
    for (const Node& tree : designs(search))
      emit(design_record(search.source, settings_.method, tree));
  }
}

}  // namespace ff
