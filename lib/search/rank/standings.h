// Where a search stands: the qualities that it aims at, and the fitted designs that lead at them.
#pragma once

#include <optional>
#include <vector>

#include "search/predict/candidate.h"
#include "search/random.h"
#include "search/request.h"

namespace ff::search {

// A quality that the search cares about, and the cost that has to be beaten there.
struct Level {
  double snr_db = 0;
  double best_cost = 0;
  double weight = 1;
};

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
