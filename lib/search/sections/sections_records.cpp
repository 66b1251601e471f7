#include "search/sections/sections_records.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/error.h"
#include "target/section.h"

namespace ff {
namespace {

// In dB above the floor. Fitting the parts together may lift a join from just below it, and their
// errors do not add up exactly. The outer ones fill in the frontier.
constexpr double kMargins[] = {0.05, 0.5, -0.5, -1.5, 2, 6, 12, 24, -6};

double budget_for(const Target& target, const search::Floors& floors) {
  if (floors.mask.any()) return error_budget(target, search::aim_db(floors, target), {});
  return error_budget(target, floors.snr_db, floors.psnr_db);
}

bool is_to_be_cut(const Record& record, const SectionOptions& options) {
  // Below this many taps, a second part costs more than it could save.
  constexpr int kShortest = 256;
  const bool is_1d = target_shape(record).dims == 1;
  if (options.worthwhile) return is_1d && target_shape(whole_record(record)).width >= kShortest;
  if (!is_1d) throw Error("only a 1D target has sections");
  return true;
}

}  // namespace

std::vector<Record> section_records(const Record& record, const SectionOptions& options) {
  if (!is_to_be_cut(record, options)) return {};
  const auto target = load_target(record);
  const double budget = budget_for(*target, options.floors);
  std::vector<Record> records;
  for (const Section& section : cut_sections(target->taps.values, budget, options.count)) {
    records.push_back(section_record(record, section.span));
    records.back().fields.set("floors", Json().set("snr_db", section.min_snr_db));
  }
  // One section that is most of its response would only repeat the search of the whole.
  if (options.worthwhile && records.size() == 1 &&
      2 * target_shape(records.front()).width >= target_shape(whole_record(record)).width) {
    return {};
  }
  return records;
}

void SectionPool::add(const Record& record, const SectionOptions& options) {
  if (!is_to_be_cut(record, options)) return;
  Record whole = whole_record(record);
  std::string key = target_key(whole);
  auto response = std::ranges::find(responses_, key, &Response::key);
  if (response == responses_.end()) {
    load_target(whole);  // so that a fault in it is reported with this record
    response = responses_.insert(response, {std::move(key), std::move(whole)});
  }
  if (!is_design(record)) return;
  Node tree = fitted_tree(record);
  const Json* quality = record.fields.find("quality");
  if (quality == nullptr) throw Error("field \"quality\" is missing: run ff-fit on the design");
  response->designs.push_back({section_span(record), std::move(tree), quality->number("snr_db")});
}

std::vector<Record> SectionPool::joined(const SectionOptions& options) const {
  std::vector<Record> records;
  std::set<std::string> ids;
  for (const Response& response : responses_) {
    const auto target = load_target(response.whole);
    const double budget = budget_for(*target, options.floors);
    const auto join = [&](const std::vector<SectionDesign>& designs, double margin) {
      const double allowed = std::min(budget * std::pow(10, -margin / 10), target->energy);
      const Node tree = join_sections(*target, designs, allowed, options.max_latency);
      Record record = design_record(response.whole, "search", tree);
      if (ids.insert(record.fields.string("id")).second) records.push_back(std::move(record));
    };
    // The plain excerpt always competes, since a cost model is least sure of many small parts.
    join({}, kMargins[0]);
    for (const double margin : kMargins) join(response.designs, margin);
  }
  return records;
}

}  // namespace ff
