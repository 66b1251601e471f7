#include "report/standings.h"

#include <algorithm>

#include "base/error.h"
#include "schedule/cost/cost.h"
#include "search/rank/floors.h"
#include "target/target.h"

namespace ff {
namespace {

bool covers(const Standing& a, const Standing& b) {
  return a.speed >= b.speed && a.snr_db >= b.snr_db;
}

Standing read_standing(Record record) {
  const Node tree = fitted_tree(record);
  const Json& fields = record.fields;
  Standing standing;
  standing.method = fields.has("method") ? fields.string("method") : "search";
  standing.measured = fields.has("measured");
  const search::Figures figures = search::figures_of(record);
  standing.snr_db = figures.snr_db;
  standing.psnr_db = figures.psnr_db;
  standing.timed = fields.has("speed");
  standing.speed = standing.timed ? fields.at("speed").number("msamples_per_s")
                                  : 1000 / cost(tree, target_shape(record));
  if (!(standing.speed > 0)) throw Error("speed: field \"msamples_per_s\" must be above 0");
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
