#include "search/rank/standings.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "search/baselines/baselines.h"

namespace ff::search {
namespace {

// Past this, float32 rounding decides.
constexpr double kHighestGoalDb = 130;

std::optional<double> goal_of(const Floors& floors, const Target& target) {
  if (!floors.any()) return {};
  return std::clamp(aim_db(floors, target), 1.0, kHighestGoalDb);
}

bool reaches(const Candidate& design, double snr_db) { return design.error <= error_of(snr_db); }

// Cheapest first.
std::vector<const Candidate*> frontier_of(const std::vector<Candidate>& designs) {
  std::vector<const Candidate*> steps;
  steps.reserve(designs.size());
  for (const Candidate& design : designs) steps.push_back(&design);
  std::ranges::stable_sort(
      steps, {}, [](const Candidate* design) { return std::pair(design->cost, design->error); });
  double least = 1;
  std::erase_if(steps, [&](const Candidate* design) {
    return design->error >= std::exchange(least, std::min(least, design->error));
  });
  return steps;
}

std::vector<Level> levels_of(const Standings& standings, double exact, bool is_weighted) {
  std::vector<Level> levels;
  if (!standings.goal_db) {
    for (int snr_db = 2; snr_db < kHighestGoalDb; snr_db += snr_db < 60 ? 1 : 2) {
      levels.push_back({double(snr_db), exact, snr_db < 60 ? 1.0 : 2.0});
    }
    // Between two steps of the frontier, any design that is better than the cheaper one is a gain.
    constexpr double kLeastGainDb = 0.02;
    for (const Candidate* step : frontier_of(standings.fitted)) {
      const double snr_db = snr_of(step->error);
      if (snr_db < kHighestGoalDb) levels.push_back({snr_db + kLeastGainDb, exact, 2});
    }
  } else if (standings.fitted.empty()) {
    // Until some fits have shown the predictions' bias, allow for one of either sign.
    for (const auto& [shift, weight] : {std::pair{0, 1.0}, {-4, 0.3}, {5, 0.3}, {12, 0.05}}) {
      levels.push_back({*standings.goal_db + shift, exact, weight});
    }
    // A weight can forgive far more of a cut tail or a prefilter's leakage than predictions do.
    for (int snr_db = 1; is_weighted && snr_db < *standings.goal_db; snr_db += 1 + snr_db / 2) {
      levels.push_back({double(snr_db), exact, 0.2});
    }
  } else {
    levels.push_back({*standings.goal_db, exact});
  }
  for (Level& level : levels) {
    for (const Candidate& design : standings.fitted) {
      if (reaches(design, level.snr_db)) level.best_cost = std::min(level.best_cost, design.cost);
    }
  }
  return levels;
}

// The designs that would be cheapest at the level, if quality had this price in log cost a decibel.
void add_leaders(std::vector<const Candidate*>& parents, const Standings& standings,
                 const Level& level, double price, int count, bool unlike) {
  std::vector<std::pair<double, const Candidate*>> ranked;
  for (const Candidate& design : standings.fitted) {
    const double shortfall = level.snr_db - snr_of(design.error);
    const double surplus = std::clamp(-shortfall, 0.0, 10.0);
    const double adjustment =
        price * std::max(0.0, shortfall) - std::min(price / 3, 0.01) * surplus;
    ranked.emplace_back(std::log(design.cost) + adjustment, &design);
  }
  std::ranges::sort(ranked);
  std::set<std::string> outlines;
  for (const auto& [score, design] : ranked) {
    if (unlike && !outlines.insert(outline(design->tree)).second) continue;
    if (std::ranges::find(parents, design) == parents.end()) parents.push_back(design);
    if (--count == 0) break;
  }
}

}  // namespace

Standings standings_of(const Request& request) {
  Standings standings;
  standings.goal_db = goal_of(request.floors, request.target);
  standings.errors = {error_of(kHighestGoalDb), 0.6};
  if (const auto goal = standings.goal_db) {
    standings.errors = {std::max(kLeastError, error_of(*goal + 14)),
                        std::min(0.9, error_of(*goal - 10))};
  }
  if (request.weight) standings.errors.most = 0.9;
  for (const FittedDesign& design : request.fitted) {
    const double snr_db = standings.goal_db
                              ? *standings.goal_db + margin_db(design.figures, request.floors,
                                                               request.target.shape.dims)
                              : design.figures.snr_db;
    standings.fitted.push_back(
        {design.tree, error_of(std::clamp(snr_db, -100.0, 300.0)), 0, design.cost});
  }
  // A hair above, so that a target too short to approximate still gets its plain FIR.
  standings.levels =
      levels_of(standings, 1.001 * exact_cost(request.target), request.weight.has_value());
  return standings;
}

std::vector<const Candidate*> parents_of(const Standings& standings, Random& random) {
  // A decibel costs about 1% on a smooth filter, and several times that on a measured one.
  constexpr double kLowPrice = 0.01, kHighPrice = 0.05;
  constexpr double kProhibitive = 100;
  std::vector<const Candidate*> parents;
  const int count = standings.goal_db ? 3 : 1;
  for (const Level& level : standings.levels) {
    // The whole frontier has too many leaders to vary in one round.
    if (!standings.goal_db && !random.chance(0.3)) continue;
    add_leaders(parents, standings, level, kProhibitive, count, false);
    add_leaders(parents, standings, level, kHighPrice, count, false);
    add_leaders(parents, standings, level, kLowPrice, count, false);
    if (standings.goal_db) add_leaders(parents, standings, level, 2 * kLowPrice, 2 * count, true);
  }
  return parents;
}

}  // namespace ff::search
