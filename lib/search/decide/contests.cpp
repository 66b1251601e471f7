#include "search/decide/contests.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace ff::decide {
namespace {

// The factors by which the cost model may be wrong about a baseline, and one timing from the next.
constexpr double kDoubt = 1.3, kTimingNoise = 1.1;
// From here on the error is at most 1% of the energy.
constexpr double kUsefulDb = 20;

double speed_or_zero(const Entry* design) { return design == nullptr ? 0 : design->speed; }

Entries reaching(const Entries& designs, double snr_db) {
  return only(designs, [&](const Entry& design) { return design.snr_db >= snr_db; });
}

Entries untimed(const Entries& designs) { return only(designs, std::not_fn(&Entry::is_timed)); }

// Each design once, with its timing if it has one.
Entries merged(Entries designs) {
  std::ranges::stable_sort(designs, std::greater(),
                           [](const Entry* it) { return std::pair(it->speed, it->snr_db); });
  return distinct(designs);
}

// At the SNR of one timed baseline design: the search's fastest against the fastest of all others.
struct Contest {
  const Entry *baseline, *exact, *ours, *rival;
  // Baselines' designs that might be the true rival. Until they are timed the gain may be too high.
  Entries unsettled = {};

  double level() const { return baseline->snr_db; }
  double gain() const { return speed_or_zero(ours) / rival->speed; }
  bool is_meaningful() const { return level() > kMeaningfulDb && ours != nullptr; }
  // Whether the baseline, sped up by a factor, beats exact filtering and the search.
  bool is_lost(double head_start) const {
    return head_start * baseline->speed > std::max(speed_or_zero(exact), speed_or_zero(ours));
  }
};
using Contests = std::vector<Contest>;

Contests contests_of(const Entries& designs) {
  const Entries timed = only(designs, &Entry::is_timed), exact = only(timed, &Entry::is_exact);
  const Entries baselines = only(designs, &Entry::is_baseline);
  const std::vector<Entries> methods = grouped(baselines, &Entry::method);
  Contests contests;
  for (const Entry* baseline : only(baselines, &Entry::is_timed)) {
    const Entries entrants = reaching(timed, baseline->snr_db);
    Contest contest = {baseline, fastest(exact), fastest(only(entrants, &Entry::is_ours)),
                       fastest(only(entrants, std::not_fn(&Entry::is_ours)) + exact)};
    const double dearest = kDoubt * std::max(contest.rival->cost, 1000 / contest.rival->speed);
    for (const Entries& own : methods) {
      const Entries able = reaching(own, baseline->snr_db);
      if (able.empty()) continue;
      const Entry* cheapest = std::ranges::min(
          able, {}, [](const Entry* design) { return std::pair(design->cost, -design->speed); });
      if (!cheapest->is_timed() && cheapest->cost < dearest) contest.unsettled.push_back(cheapest);
    }
    contests.push_back(contest);
  }
  return contests;
}

// Those from an SNR up, the highest gain first.
Contests by_gain(Contests contests, double least_db) {
  std::erase_if(contests,
                [&](const Contest& it) { return !it.is_meaningful() || it.level() < least_db; });
  std::ranges::stable_sort(contests, std::greater(),
                           [](const Contest& it) { return std::pair(it.gain(), it.level()); });
  return contests;
}

bool is_settled(const Contest& contest) { return contest.unsettled.empty(); }

// Those whose gain may yet be the best: the highest from 20 dB and the highest of all, in turns.
Contests leading(const Contests& contests) {
  std::vector<Contests> lists = {by_gain(contests, kUsefulDb), by_gain(contests, 0)};
  for (Contests& list : lists) {
    const auto settled = std::ranges::find_if(list, is_settled);
    if (settled != list.end()) list.erase(settled + 1, list.end());
  }
  Contests all;
  for (std::size_t turn = 0; turn < contests.size(); ++turn) {
    for (const Contests& list : lists) {
      if (turn >= list.size()) continue;
      if (std::ranges::count(all, list[turn].level(), &Contest::level) == 0) {
        all.push_back(list[turn]);
      }
    }
  }
  return all;
}

// The worst defeat first.
Contests lost(Contests contests) {
  std::erase_if(contests, [](const Contest& contest) { return !contest.is_lost(kTimingNoise); });
  std::ranges::stable_sort(
      contests, {}, [](const Contest& it) { return speed_or_zero(it.ours) / it.baseline->speed; });
  return contests;
}

// The untimed ones among the search's `count` most promising designs of an SNR.
Entries replies(const Entries& designs, double snr_db, std::size_t count) {
  const Entries able = only(designs, [&](const Entry& it) {
    return it.is_ours() && it.snr_db >= (it.is_timed() ? snr_db : before_rounding(snr_db));
  });
  return untimed(first(by_promise(able), count));
}

// The untimed part of each baseline's frontier, as far as it may beat exact filtering.
std::vector<Entries> untimed_frontiers(const Entries& designs) {
  const double dearest = kDoubt * least_cost(only(designs, &Entry::is_exact));
  const auto may_win = [&](const Entry& it) { return it.is_baseline() && it.cost < dearest; };
  std::vector<Entries> methods = grouped(only(designs, may_win), &Entry::method);
  for (Entries& own : methods) own = untimed(frontier(own));
  return methods;
}

// Those of which the cost model cannot say that the search beats them, the closest first.
Entries close_calls(const Entries& designs) {
  const Entries ours = frontier(only(designs, &Entry::is_ours));
  const auto lead = [&](const Entry* it) {
    return it->cost / least_cost(reaching(ours, it->snr_db));
  };
  Entries close = only(in_turns(untimed_frontiers(designs)),
                       [&](const Entry& design) { return lead(&design) < kDoubt; });
  std::ranges::stable_sort(close, {}, lead);
  return close;
}

Entries with_replies(const Entries& baselines, const Entries& designs) {
  Entries pairs;
  for (const Entry* it : baselines) pairs = pairs + Entries{it} + replies(designs, it->snr_db, 1);
  return pairs;
}

Entries closing_candidates_of_one(const Entries& designs, int turn) {
  const Contests contests = contests_of(designs), leaders = leading(contests);
  std::vector<Entries> rematches, further = untimed_frontiers(designs);
  for (const Contest& contest : lost(contests)) {
    rematches.push_back(first(replies(designs, contest.level(), 2 + turn), 2));
  }
  Entries deciding;
  for (std::size_t i = 0; i < leaders.size() && i < 3; ++i) {
    deciding = deciding + leaders[i].unsettled + replies(designs, leaders[i].level(), 2);
  }
  for (Entries& own : further) own = spread(own, 3);
  const Entries close = with_replies(first(close_calls(designs), 2), designs);
  return in_turns({in_turns(rematches), deciding, close}) +
         with_replies(in_turns(further), designs);
}

Json brief(const Entry* design) {
  if (design == nullptr) return {};
  return Json()
      .set("method", design->method)
      .set("structure", design->structure)
      .set("snr_db", design->snr_db)
      .set("msamples_per_s", design->speed);
}

Json best_gain(const Contests& contests, double least_db) {
  const Contests ranked = by_gain(contests, least_db);
  const auto best = std::ranges::find_if(ranked, is_settled);
  if (best == ranked.end()) return {};
  return Json()
      .set("gain", best->gain())
      .set("snr_db", best->level())
      .set("ours", brief(best->ours))
      .set("rival", brief(best->rival));
}

// Against the fastest triple box, at the SNR of the best one.
Json gain_over_box3(Contests contests) {
  std::erase_if(contests, [](const Contest& contest) {
    return !contest.is_meaningful() || contest.baseline->method != "box3";
  });
  if (contests.empty()) return {};
  double box_speed = 0;
  for (const Contest& contest : contests) box_speed = std::max(box_speed, contest.baseline->speed);
  return std::ranges::max(contests, {}, &Contest::level).ours->speed / box_speed;
}

Json count_by_method(const Entries& designs) {
  Json counts;
  for (const Entries& own : grouped(designs, &Entry::method)) {
    counts.set(own.front()->method, int(own.size()));
  }
  return counts;
}

}  // namespace

std::vector<double> closing_aims(const Entries& designs, int turn) {
  constexpr std::size_t kMostAims = 4;
  std::vector<Entries> lists;
  for (const Entries& own : grouped(designs, &Entry::target)) {
    const Contests contests = contests_of(merged(own)), leaders = leading(contests);
    Entries baselines;
    for (const Contest& contest : lost(contests)) baselines.push_back(contest.baseline);
    lists.push_back(first(baselines, 2));
    // New baseline designs unsettle a gain, so the best one is aimed at only once.
    if (turn == 1 && !leaders.empty()) lists.back().push_back(leaders.front().baseline);
  }
  std::vector<double> aims;
  for (const Entry* baseline : in_turns(lists)) {
    const double aim = std::round(100 * before_rounding(baseline->snr_db)) / 100;
    if (aims.size() < kMostAims && std::ranges::count(aims, aim) == 0) aims.push_back(aim);
  }
  return aims;
}

Entries closing_candidates(const Entries& designs, int turn) {
  std::vector<Entries> lists;
  for (const Entries& own : grouped(designs, &Entry::target)) {
    lists.push_back(closing_candidates_of_one(merged(own), turn));
  }
  return first(distinct(in_turns(lists)), 10);
}

Json comparison(const Entries& designs) {
  const Entries all = merged(designs);
  const Contests contests = contests_of(all);
  int faster_than_exact = 0;
  Json::Array not_dominated;
  for (const Contest& contest : contests) {
    faster_than_exact += int(contest.baseline->speed > speed_or_zero(contest.exact));
    if (!contest.is_lost(1)) continue;
    not_dominated.push_back(brief(contest.baseline).set("ours", brief(contest.ours)));
  }
  return Json()
      .set("fitted", count_by_method(untimed(designs)))
      .set("timed", count_by_method(only(all, &Entry::is_timed)))
      .set("faster_than_exact", faster_than_exact)
      .set("not_dominated", not_dominated)
      .set("best", best_gain(contests, 0))
      .set("best_useful", best_gain(contests, kUsefulDb))
      .set("over_box3", gain_over_box3(contests));
}

}  // namespace ff::decide
