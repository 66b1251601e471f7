#include "search/enumerate.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "design/structure.h"
#include "schedule/cost/cost.h"
#include "search/baselines/baselines.h"
#include "search/baselines/plan.h"
#include "search/propose/guided.h"
#include "search/propose/random_sampling.h"

namespace ff::search {
namespace {

constexpr int kDefaultCount = 100;
// Most random trees break a constraint, and a small target has few trees at all.
constexpr long kDrawsPerDesign = 200, kMostFailuresInARow = 20000;

using Baseline = std::vector<Node> (*)(const Target&);
const std::map<std::string, Baseline>& fixed_baselines() {
  static const std::map<std::string, Baseline> baselines = {
      {"frm", frm_designs}, {"box3", box3_designs},           {"yvv", yvv_designs},
      {"svd", svd_designs}, {"separable", separable_designs}, {"direct", direct_designs},
      {"fft", fft_designs}};
  return baselines;
}

using Draw = std::function<std::optional<Node>()>;

// Draws until only `spared` designs are missing.
void offer_draws(const Draw& draw, int spared, Proposals& proposals) {
  const long patience = std::min(kMostFailuresInARow, kDrawsPerDesign * proposals.missing());
  for (long failures = 0; proposals.missing() > spared && failures < patience; ++failures) {
    std::optional<Node> tree = draw();
    if (tree && proposals.offer(std::move(*tree))) failures = 0;
  }
}

void propose(const Request& request, bool guided, Random& random, Proposals& proposals) {
  if (fixed_baselines().contains(request.method)) {
    for (Node& tree : fixed_baselines().at(request.method)(request.target)) {
      proposals.offer(std::move(tree));
    }
    return;
  }
  if (request.method == "plan") {
    const double snr_db = request.floors.any() ? aim_db(request.floors, request.target) : INFINITY;
    for (Node& tree : plan_designs(request.target, snr_db, request.max_latency)) {
      proposals.offer(std::move(tree));
    }
    return;
  }
  const bool is_pyramid = request.method == "pyramid";
  if (guided && !is_pyramid) return propose_guided(request, random, proposals);
  const Draw draw = [&]() -> std::optional<Node> {
    if (is_pyramid) return sample_pyramid(request.target, random);
    return sample_tree(request.target.shape, random);
  };
  if (!request.fitted.empty()) {
    offer_draws(draw, (request.count + 1) / 2, proposals);
    (is_pyramid ? propose_resized : propose_random_variations)(request, random, proposals);
  }
  offer_draws(draw, 0, proposals);
}

std::optional<Figures> figures_if_any(const Record& record) {
  if (!record.fields.has("quality") && !record.fields.has("measured")) return {};
  return figures_of(record);
}

}  // namespace

std::vector<std::string> method_names() {
  std::vector<std::string> names = {"search", "plan", "pyramid"};
  for (const auto& [name, baseline] : fixed_baselines()) names.push_back(name);
  return names;
}

void Enumerator::add(const Record& record) {
  // Everything that can be wrong with the record shows before its target is taken on.
  const std::optional<Node> tree =
      is_design(record) ? std::optional(design_tree(record)) : std::nullopt;
  const std::optional<Figures> figures = figures_if_any(record);
  const bool same_method = method_of(record) == settings_.method;
  const std::string key = target_key(record);
  if (!index_.contains(key)) {
    searches_.push_back({record, load_target(record), read_weight(record), {}, {}});
    index_[key] = searches_.size() - 1;
  }
  if (!tree) return;
  Search& search = searches_[index_[key]];
  if (same_method) search.structures.insert(structure_text(*tree));
  // The search may start from any baseline, but a baseline only from itself.
  if (figures && is_fitted(*tree) && (same_method || settings_.method == "search")) {
    search.fitted.push_back({*tree, cost(*tree, target_shape(record)), *figures});
  }
}

void Enumerator::add_example(const Record& record) {
  std::optional<double> snr_db;
  if (const auto figures = figures_if_any(record)) snr_db = figures->snr_db;
  examples_.push_back({unfitted(design_tree(record)), target_shape(record), snr_db});
}

void Enumerator::run(const std::function<void(const Record&)>& emit,
                     const std::function<void(const std::string&)>& remark) const {
  const bool is_fixed = fixed_baselines().contains(settings_.method);
  const int count =
      settings_.count.value_or(is_fixed ? std::numeric_limits<int>::max() : kDefaultCount);
  for (const Search& search : searches_) {
    // A section brings its own share of the floors.
    const Floors floors =
        settings_.floors.any() ? floors_of(search.source, settings_.floors) : Floors();
    Request request{*search.target,        settings_.method, count,    floors,
                    settings_.max_latency, search.fitted,    examples_};
    request.weight = search.weight, request.aligns = settings_.aligns;
    Proposals proposals(request, search.structures);
    Random random(settings_.seed);
    propose(request, settings_.sampling == "guided", random, proposals);
    for (const Node& tree : proposals.trees())
      emit(design_record(search.source, settings_.method, tree));
    if (proposals.trees().empty() && count > 0 && search.structures.empty() &&
        search.fitted.empty()) {
      remark("method " + settings_.method + " has no design for " +
             in_quotes(search.source.fields.at("target").string("name")));
    }
  }
}

}  // namespace ff::search
