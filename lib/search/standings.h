// Where a search stands: the qualities that it aims at, and the fitted designs that lead at them.
#pragma once

#include <optional>
#include <vector>

#include "search/request.h"
#include "search/selection.h"

namespace ff::search {

struct Standings {
  // The floors as one SNR, if there are any.
  std::optional<double> goal_db;
  ErrorRange errors;
  std::vector<Level> levels;
  // The fitted designs. With floors, each error is set so that it meets the goal when they are met.
  std::vector<Candidate> fitted;
};

Standings standings_of(const Request& request);

// The fitted designs that are worth varying, the best first.
std::vector<const Candidate*> parents_of(const Standings& standings, Random& random);

}  // namespace ff::search
