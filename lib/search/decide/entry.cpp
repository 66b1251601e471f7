#include "search/decide/entry.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <set>

#include "design/structure.h"
#include "schedule/cost/cost.h"
#include "search/parts.h"
#include "search/predict/candidate.h"
#include "target/section.h"

namespace ff::decide {

Entry read_entry(Record record, const search::Floors& floors) {
  const Node tree = design_tree(record);
  const Shape shape = target_shape(record);
  Json& fields = record.fields;
  fields.erase("job");  // a fit's place in its journal
  Entry entry;
  entry.text = fields.text();
  entry.target = target_key(record);
  entry.id = design_id(record, tree);
  entry.method = search::method_of(record);
  entry.structure = structure_text(tree);
  entry.outline = search::outline(tree);
  entry.cost = fields.has("cost") ? fields.number("cost") : cost(tree, shape);
  entry.is_section = is_section(record);
  entry.whole = entry.is_section ? target_key(whole_record(record)) : entry.target;
  for (const Node* node : all_nodes(tree)) {
    if (const Fft* fft = node->as<Fft>()) entry.stands_alone &= fft->size == 0;
  }
  entry.is_measured = fields.has("measured");
  entry.margin_db = -std::numeric_limits<double>::infinity();
  if (fields.has("quality") || entry.is_measured) {
    const search::Figures figures = search::figures_of(record);
    entry.snr_db = figures.snr_db;
    entry.fitted_snr_db =
        fields.has("quality") ? fields.at("quality").number("snr_db") : figures.snr_db;
    entry.margin_db = search::margin_db(figures, search::floors_of(record, floors), shape.dims);
  }
  if (const Json* speed = fields.find("speed")) {
    entry.speed = search::speed_of(record);
    // One who names a call size has been timed at it, and cares for no other.
    const bool has_short_calls = speed->has("msamples_per_s_64") && !fields.has("call");
    entry.short_call_speed = has_short_calls ? speed->number("msamples_per_s_64") : entry.speed;
  }
  return entry;
}

double before_rounding(double snr_db) {
  constexpr double kFloat32NoiseDb = 133, kSpareDb = 0.1;
  const double left_for_the_fit = 1 - std::pow(10, (snr_db - kFloat32NoiseDb) / 10);
  return snr_db + kSpareDb - 10 * std::log10(std::max(left_for_the_fit, 0.25));
}

Entries only(Entries entries, const Test& test) {
  std::erase_if(entries, [&](const Entry* entry) { return !test(*entry); });
  return entries;
}

Entries first(Entries entries, std::size_t count) {
  entries.resize(std::min(count, entries.size()));
  return entries;
}

Entries operator+(Entries entries, const Entries& more) {
  entries.insert(entries.end(), more.begin(), more.end());
  return entries;
}

Entries in_turns(const std::vector<Entries>& lists) {
  std::size_t longest = 0;
  for (const Entries& list : lists) longest = std::max(longest, list.size());
  Entries all;
  for (std::size_t turn = 0; turn < longest; ++turn) {
    for (const Entries& list : lists) {
      if (turn < list.size()) all.push_back(list[turn]);
    }
  }
  return all;
}

Entries distinct(Entries entries) {
  std::set<std::string> seen;
  return only(std::move(entries), [&](const Entry& entry) {
    return seen.insert(entry.target + entry.id + entry.method).second;
  });
}

std::vector<Entries> grouped(const Entries& entries, std::string Entry::*key) {
  std::map<std::string, std::size_t> places;
  std::vector<Entries> groups;
  for (const Entry* entry : entries) {
    const auto [place, is_new] = places.try_emplace(entry->*key, groups.size());
    if (is_new) groups.emplace_back();
    groups[place->second].push_back(entry);
  }
  return groups;
}

const Entry* fastest(const Entries& entries) {
  return entries.empty() ? nullptr : std::ranges::max(entries, {}, &Entry::speed);
}

double least_cost(const Entries& entries) {
  double least = std::numeric_limits<double>::infinity();
  for (const Entry* entry : entries) least = std::min(least, entry->cost);
  return least;
}

Entries cheapest_first(Entries entries) {
  std::ranges::stable_sort(
      entries, {}, [](const Entry* entry) { return std::pair(entry->cost, -entry->snr_db); });
  return entries;
}

Entries frontier(Entries entries) {
  double best = -std::numeric_limits<double>::infinity();
  return only(cheapest_first(std::move(entries)), [&](const Entry& entry) {
    return entry.snr_db > std::exchange(best, std::max(best, entry.snr_db));
  });
}

Entries spread(const Entries& entries, std::size_t count) {
  // Steps of the golden ratio leave the smallest gaps, wherever they stop.
  constexpr double kGoldenStep = 0.618034;
  const Entries steps = frontier(entries);
  Entries picked;
  for (std::size_t i = 0; !steps.empty() && i < 4 * count; ++i) {
    const double level =
        std::lerp(steps.back()->snr_db, steps.front()->snr_db, std::fmod(i * kGoldenStep, 1));
    picked.push_back(std::ranges::min(
        steps, {}, [&](const Entry* entry) { return std::abs(entry->snr_db - level); }));
  }
  return first(distinct(picked), count);
}

Entries by_promise(Entries entries) {
  constexpr double kRepeatPenalty = 0.07;
  entries = distinct(cheapest_first(std::move(entries)));
  std::map<std::string, int> alike;
  std::map<const Entry*, double> ranks;
  for (const Entry* entry : entries) {
    ranks[entry] = entry->cost * (1 + kRepeatPenalty * alike[entry->outline]++);
  }
  std::ranges::stable_sort(entries, {}, [&](const Entry* entry) { return ranks[entry]; });
  return entries;
}

}  // namespace ff::decide
