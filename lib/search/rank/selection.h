// Chooses the candidates whose fits promise the most.
#pragma once

#include <functional>
#include <vector>

#include "search/rank/standings.h"

namespace ff::search {

// The chance that the candidate's fit reaches a quality.
double chance_of(const Candidate& candidate, double snr_db);

// Offers candidates in order of the saving in log cost that each is expected to add to those before
// it, until `count` have been accepted or none is left that could save anything.
void select(const std::vector<Candidate>& candidates, const Standings& standings, int count,
            Random& random, const std::function<bool(const Candidate&)>& accept);

}  // namespace ff::search
