#include "search/decide/rounds.h"

#include <algorithm>
#include <cmath>

namespace ff::decide {
namespace {

int round_size(const Question& question) {
  return question.round_size.value_or(question.compare ? 80 : 40);
}

std::uint64_t round_seed(const Question& question, int round) {
  return question.seed * 10000 + round;
}

double score(const Entries& designs, const std::function<double(const Entry&)>& margin_db) {
  const double exact = std::min(least_cost(only(designs, &Entry::is_exact)), 1e9);
  double best = exact, nearest_db = -300;
  for (const Entry* design : designs) {
    if (design->is_exact() || design->cost >= exact) continue;
    nearest_db = std::max(nearest_db, margin_db(*design));
    if (margin_db(*design) >= 0) best = std::min(best, design->cost);
  }
  // While nothing meets the floors, coming a decibel closer counts as a gain of 1%.
  return std::log(best) - 0.01 * std::min(nearest_db, 0.0);
}

}  // namespace

std::string Draw::options() const {
  std::string text = "--method=" + method + " --count=" + std::to_string(count) +
                     " --seed=" + std::to_string(seed);
  if (aim.snr_db) text += " --min-snr=" + Json(*aim.snr_db).text();
  if (aim.psnr_db) text += " --min-psnr=" + Json(*aim.psnr_db).text();
  if (aim.mask.ripple_db) text += " --max-ripple=" + Json(*aim.mask.ripple_db).text();
  if (aim.mask.stopband_db) text += " --min-stopband=" + Json(*aim.mask.stopband_db).text();
  return text;
}

Draw round_draw(const Question& question, int round) {
  // A comparison gives two rounds in three to the rest of the frontier.
  const bool is_aimed = !question.compare || round % 3 == 1;
  return {"search", round_size(question), round_seed(question, round),
          is_aimed ? question.floors : search::Floors()};
}

Draw pyramid_draw(const Question& question, int round, int searched) {
  return {"pyramid", searched / question.targets, round_seed(question, round)};
}

std::vector<Draw> closing_draws(const Question& question, int round,
                                const std::vector<double>& aims_db) {
  constexpr int kPastAllRounds = 5000;
  std::vector<Draw> draws;
  for (const double aim_db : aims_db) {
    for (const char* method : {"pyramid", "search"}) {
      draws.push_back({method,
                       round_size(question) / 4 + 1,
                       round_seed(question, kPastAllRounds + round),
                       {.snr_db = aim_db}});
    }
  }
  return draws;
}

Entries worth_varying(const Question& question, const Entries& fitted) {
  // Further rounds, and resamplers that the parts come to share, do not make up for more than this.
  constexpr double kMostExcess = 1.5;
  if (question.is_thorough()) return fitted;
  Entries kept;
  for (const Entries& own : grouped(fitted, &Entry::whole)) {
    const Entries wholes = only(own, std::not_fn(&Entry::is_section));
    double joined = 0;
    for (const Entries& section : grouped(only(own, &Entry::is_section), &Entry::target)) {
      const Entries good = only(section, &Entry::meets_floors);
      joined += least_cost(good.empty() ? section : good);
    }
    const bool is_lost = joined > kMostExcess * least_cost(only(wholes, &Entry::meets_floors));
    kept = kept + (is_lost ? wholes : own);
  }
  return kept;
}

bool wants_survey(const Question& question) {
  // The first few candidates are the answer's, so with no more the survey would never be timed.
  constexpr int kAnswersCandidates = 4;
  return !question.compare && question.most_candidates > kAnswersCandidates * question.targets;
}

std::vector<Draw> survey_draws(const Question& question, const Entries& fitted) {
  // Guided sampling bets on cheap designs that may just miss, so the aim is a little higher.
  constexpr double kAboveDb = 3, kRungSpacingDb = 20;
  constexpr int kDesigns = 4;
  if (!wants_survey(question)) return {};
  std::vector<Draw> draws;
  for (const double rung_db : kRungsDb) {
    const Entries serving = only(fitted, [&](const Entry& design) {
      const double above_db = design.snr_db - before_rounding(rung_db);
      return design.is_ours() && above_db >= 0 && above_db < kRungSpacingDb;
    });
    if (std::ssize(grouped(serving, &Entry::target)) >= question.targets) continue;
    draws.push_back({"search", kDesigns, round_seed(question, 0), {.snr_db = rung_db + kAboveDb}});
  }
  return draws;
}

Scores scores_of(const Question& question, const Entries& fitted) {
  constexpr int kLevels = 12, kLevelSpacingDb = 10;
  Scores scores;
  // Sorted, so that a target keeps its place from round to round.
  Entries sorted = fitted;
  std::ranges::stable_sort(sorted, {}, &Entry::target);
  for (const Entries& designs : grouped(sorted, &Entry::target)) {
    scores.push_back(score(designs, &Entry::margin_db));
    if (!question.compare) continue;
    double total = 0;
    for (int level = 1; level <= kLevels; ++level) {
      total += score(designs, [&](const Entry& it) { return it.snr_db - level * kLevelSpacingDb; });
    }
    scores.push_back(total / kLevels);
  }
  return scores;
}

std::optional<int> next_round(const Question& question, const std::vector<Scores>& history) {
  const int done = int(history.size());
  const int patience = question.patience.value_or(question.is_thorough() ? 8 : 3);
  // Timing cannot tell 3%, so only a thorough search goes on for less.
  const double least_gain = question.is_thorough() ? 0.005 : 0.03;
  if (done >= question.most_rounds) return {};
  if (done <= patience) return done + 1;
  const auto is_alike = [&](double before, double now) { return before - now < least_gain; };
  if (std::ranges::equal(history[done - 1 - patience], history.back(), is_alike)) return {};
  return done + 1;
}

}  // namespace ff::decide
