#include "report/standings.h"

#include <algorithm>

#include "schedule/cost/cost.h"
#include "target/target.h"

namespace ff {
namespace {

bool covers(const Standing& a, const Standing& b) {
  return a.speed >= b.speed && a.figures.snr_db >= b.figures.snr_db;
}

Standing read_standing(Record record) {
  const Node tree = fitted_tree(record);
  const Json& fields = record.fields;
  Standing standing;
  standing.method = search::method_of(record);
  standing.measured = fields.has("measured");
  standing.figures = search::figures_of(record);
  standing.timed = fields.has("speed");
  standing.speed =
      standing.timed ? search::speed_of(record) : 1000 / cost(tree, target_shape(record));
  standing.record = std::move(record);
  return standing;
}

}  // namespace

void TargetStandings::add(Standing standing) {
  ++count_;
  const auto hides = [](const Standing& a, const Standing& b) {
    if (a.timed != b.timed) return a.timed;
    return a.method == b.method && covers(a, b) && !b.is_lowered();
  };
  if (std::ranges::any_of(standings_, [&](const auto& old) { return hides(old, standing); }))
    return;
  std::erase_if(standings_, [&](const Standing& old) { return hides(standing, old); });
  const auto place =
      std::ranges::upper_bound(standings_, standing.speed, std::greater(), &Standing::speed);
  standings_.insert(place, std::move(standing));
}

std::vector<const Standing*> TargetStandings::frontier() const {
  std::vector<const Standing*> kept;
  for (const Standing& standing : standings_) {
    const auto dominates = [&](const Standing* faster) { return covers(*faster, standing); };
    if (standing.is_lowered() || std::ranges::none_of(kept, dominates)) kept.push_back(&standing);
  }
  return kept;
}

const Standing* TargetStandings::fastest_exact() const {
  const auto found = std::ranges::find_if(standings_, &Standing::is_exact);
  return found == standings_.end() ? nullptr : &*found;
}

const Standing* TargetStandings::lowered() const {
  const auto found = std::ranges::find_if(standings_, &Standing::is_lowered);
  return found == standings_.end() ? nullptr : &*found;
}

void Scoreboard::add_to_background(Record record) {
  const auto place = places_.find(target_key(record));
  if (place == places_.end()) return;
  targets_[place->second].add_to_background(read_standing(std::move(record)));
}

void Scoreboard::add(Record record) {
  Standing standing = read_standing(std::move(record));
  const std::string key = target_key(standing.record);
  if (!places_.contains(key)) {
    load_target(standing.record);
    places_[key] = targets_.size();
    targets_.emplace_back();
  }
  targets_[places_[key]].add(std::move(standing));
}

}  // namespace ff
