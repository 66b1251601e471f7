// What each round of a search samples, and when the rounds end.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "search/decide/entry.h"
#include "search/decide/question.h"

namespace ff::decide {

// The floors, in dB of SNR, at which a search's frontier has a design whatever floor was asked for.
inline constexpr double kRungsDb[] = {20, 40, 60, 80, 100};

// One run of ff-enum.
struct Draw {
  std::string method = "search";
  int count = 0;
  std::uint64_t seed = 0;
  search::Floors aim = {};

  std::string options() const;
};

// Rounds count from 1.
Draw round_draw(const Question& question, int round);
// Convolution pyramids get as many samples as the search had in that round, its sections included.
Draw pyramid_draw(const Question& question, int round, int searched);
// Both sides sample again at each of these SNRs.
std::vector<Draw> closing_draws(const Question& question, int round,
                                const std::vector<double>& aims_db);

// The fits that the next round starts from. Sections drop out once they are far behind their whole.
Entries worth_varying(const Question& question, const Entries& fitted);

// Whether to look beside the floor, for the trade-off curve. A comparison's rounds do so anyway.
bool wants_survey(const Question& question);
// A small draw at each rung that some target's `fitted` designs have yet to serve.
std::vector<Draw> survey_draws(const Question& question, const Entries& fitted);

// How far the search has come, in figures that fall as it improves: for each target the log cost at
// its floors, and in a comparison the mean of that along the frontier too.
using Scores = std::vector<double>;
Scores scores_of(const Question& question, const Entries& fitted);

// Given the scores after each round so far. There is none once more search has stopped paying.
std::optional<int> next_round(const Question& question, const std::vector<Scores>& history);

}  // namespace ff::decide
