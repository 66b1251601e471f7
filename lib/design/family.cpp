#include "design/family.h"

#include <algorithm>

#include "base/error.h"
#include "design/bounds.h"
#include "design/structure.h"
#include "design/tree_json.h"

namespace ff {
namespace {

constexpr int kMostRanges = 256, kMostTerms = 64, kWidestCore = 512, kFarthestReach = 4095;

FamilyRange read_range(const Json& json) {
  FamilyRange range = {json.number("from"), json.number("to"), read_tree(json.at("tree"))};
  if (!(range.from >= 1e-30 && range.to > range.from && range.to <= 1e30))
    throw Error(R"("from" and "to" must be positive and ascend)");
  const auto* resample = range.tree.as<Resample>();
  const Fir* core = (resample != nullptr ? *resample->child : range.tree).as<Fir>();
  if (core == nullptr || core->target_term || works_along(range.tree, Axis::y) ||
      !is_fitted(range.tree)) {
    throw Error("the tree must be a fitted FIR along x, alone or inside one resample");
  }
  const Span span = support(range.tree, Axis::x);
  if (span.first != -span.last || (resample != nullptr && core->offset != 0))
    throw Error("the tree must be centred on index 0, by its outermost offset");
  if (core->width > kWidestCore || span.last > kFarthestReach) throw Error("the tree is too wide");
  for (const Json& tap : json.array("series")) {
    std::vector<double>& terms = range.series.emplace_back();
    for (const Json& term : tap.array()) terms.push_back(term.number());
    if (terms.empty() || terms.size() > kMostTerms || terms.size() != range.series[0].size())
      throw Error("every tap's series must have the same length, from 1 to 64");
  }
  if (std::ssize(range.series) != core->width) throw Error("each tap of the core needs a series");
  return range;
}

Json range_json(const FamilyRange& range) {
  return Json()
      .set("from", range.from)
      .set("to", range.to)
      .set("structure", structure_text(range.tree))
      .set("quality",
           Json().set("snr_db", range.quality.snr_db).set("l1_error", range.quality.l1_error))
      .set("tree", tree_json(range.tree))
      .set("series", Json::Array(range.series.begin(), range.series.end()));
}

}  // namespace

Fir& core_of(Node& tree) { return std::get<Fir>(all_nodes(tree).back()->op); }
const Fir& core_of(const Node& tree) { return std::get<Fir>(all_nodes(tree).back()->op); }

Node family_member(const FamilyRange& range, double value) {
  const double x = (2 * value - range.from - range.to) / (range.to - range.from);
  Node tree = range.tree;
  std::vector<double>& taps = core_of(tree).taps;
  taps.clear();
  for (const std::vector<double>& terms : range.series) {
    double tap = 0, before = x, polynomial = 1;
    for (const double term : terms) {
      tap += term * polynomial;
      before = std::exchange(polynomial, 2 * x * polynomial - before);
    }
    taps.push_back(tap);
  }
  return tree;
}

Node along_y(Node tree) {
  if (auto* resample = tree.as<Resample>()) resample->axis = Axis::y;
  core_of(tree).axis = Axis::y;
  return tree;
}

bool is_family_design(const Record& record) {
  return record.fields.has("ranges") && !is_design(record);
}

FamilyDesign read_family(const Record& record) {
  FamilyDesign design = {record.fields.string("family"), record.fields.string("parameter"),
                         target_shape(record).dims};
  const Json::Array& ranges = record.fields.array("ranges");
  if (ranges.empty() || ranges.size() > kMostRanges)
    throw Error("field \"ranges\" must hold 1 to " + std::to_string(kMostRanges) + " ranges");
  for (const Json& json : ranges) {
    in_context("range " + std::to_string(design.ranges.size()), [&] {
      FamilyRange range = read_range(json);
      if (!design.ranges.empty() && range.from != design.ranges.back().to)
        throw Error("it does not start where the one before ends");
      design.ranges.push_back(std::move(range));
    });
  }
  return design;
}

Record family_record(const FamilyDesign& design) {
  int width = 1;
  Json::Array ranges;
  for (const FamilyRange& range : design.ranges) {
    width = std::max(width, support(range.tree, Axis::x).width());
    ranges.push_back(range_json(range));
  }
  Record record = target_record(Json()
                                    .set("name", design.family + "_family")
                                    .set("shape", std::vector<int>(design.dims, width)));
  record.fields.set("family", design.family)
      .set("parameter", design.parameter)
      .set("ranges", std::move(ranges));
  return record;
}

}  // namespace ff
