#include "search/decide/shortlist.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "search/decide/rounds.h"

namespace ff::decide {
namespace {

Entries for_each_target(const Entries& designs, const std::function<Entries(Entries)>& pick) {
  Entries picked;
  for (const Entries& own : grouped(designs, &Entry::target)) picked = picked + pick(own);
  return picked;
}

Entries cheaper_than(const Entries& designs, double cost) {
  return only(designs, [&](const Entry& design) { return design.cost < cost; });
}

// Past this cost, no error of the cost model lets a design beat exact filtering.
double hopeless_cost(const Entries& designs) {
  return 1.5 * least_cost(only(only(designs, &Entry::is_exact), &Entry::stands_alone));
}

// The cheapest that reaches the SNR once compiled, if there is one.
Entries cheapest_at(const Entries& designs, double snr_db) {
  const auto reaches = [&](const Entry& it) { return it.snr_db >= before_rounding(snr_db); };
  return first(cheapest_first(only(designs, reaches)), 1);
}

// Of each outline, the two cheapest that differ in cost. Timing could not tell more of them apart.
Entries few_of_each_outline(const Entries& designs) {
  std::map<std::string, std::set<double>> costs;
  return only(cheapest_first(designs), [&](const Entry& design) {
    std::set<double>& own = costs[design.outline];
    return own.size() < 2 && own.insert(design.cost).second;
  });
}

Entries contenders(const Question& question, const Entries& approximate) {
  const bool is_thorough = question.is_thorough();
  const Entries good = only(approximate, &Entry::meets_floors);
  const Entries ranked = by_promise(is_thorough ? good : few_of_each_outline(good));
  if (ranked.empty()) return {};
  const Entries near = cheaper_than(ranked, (is_thorough ? 1.4 : 1.2) * ranked.front()->cost);
  return distinct(first(ranked, is_thorough ? 10 : 3) + first(near, is_thorough ? 25 : 4));
}

// A design at each rung, and then others, until the curve has enough points.
Entries trade_off(const Question& question, const Entries& approximate) {
  const Entries ours = only(approximate, [](const Entry& design) {
    return design.is_ours() && design.snr_db > kMeaningfulDb && design.snr_db < kExactDb + 20;
  });
  if (question.compare) return spread(ours, 30);
  Entries points;
  for (const double rung_db : kRungsDb) points = points + cheapest_at(ours, rung_db);
  points = spread(points, points.size()) + points;
  const std::size_t count = std::size(kRungsDb) + (question.is_thorough() ? 5 : 0);
  const Entries useful = only(ours, [](const Entry& it) { return it.snr_db > kRungsDb[0] - 5; });
  return first(distinct(points + spread(useful, count)), count);
}

// Each baseline's best try at the question: its cheapest that meets the floors, or its nearest.
Entries baselines_best(const Entries& approximate) {
  const Entries baselines = only(approximate, [](const Entry& design) {
    return design.is_baseline() && design.snr_db > kMeaningfulDb;
  });
  Entries best;
  for (const Entries& own : grouped(cheapest_first(baselines), &Entry::method)) {
    best.push_back(std::ranges::max(
        own, {}, [](const Entry* design) { return std::min(design->margin_db, 0.0); }));
  }
  return best;
}

// Along each baseline's frontier, or only its cheapest if all are slow. After every design comes
// the search's cheapest answer to it.
Entries baselines_and_replies(const Entries& designs) {
  const Entries ours = frontier(only(designs, &Entry::is_ours));
  std::vector<Entries> methods;
  for (const Entries& own : grouped(only(designs, &Entry::is_baseline), &Entry::method)) {
    const Entries steps = frontier(own);
    methods.push_back(spread(first(steps, 1) + cheaper_than(steps, hopeless_cost(designs)), 12));
  }
  Entries pairs;
  for (const Entry* baseline : in_turns(methods)) {
    pairs = pairs + Entries{baseline} + cheapest_at(ours, baseline->snr_db);
  }
  return pairs;
}

Entries candidates_of_one(const Question& question, const Entries& designs) {
  const Entries exact = cheapest_first(only(designs, &Entry::is_exact));
  const double hopeless = hopeless_cost(designs);
  // The search, too, may arrive at an exact design.
  const Entries approximate = only(cheaper_than(designs, hopeless), [&](const Entry& design) {
    return std::ranges::count(exact, design.id, &Entry::id) == 0;
  });
  const Entries leaders = contenders(question, approximate);
  Entries urgent = first(leaders, 2);
  for (const Entries& own :
       grouped(only(cheaper_than(exact, hopeless), &Entry::stands_alone), &Entry::method)) {
    urgent.push_back(own.front());
  }
  // Rounding can take a design below the floor that its fit just met.
  const Entries safe = only(approximate, [](const Entry& it) { return it.margin_db >= 1; });
  urgent = urgent + first(by_promise(safe), 1);
  const Entries curve = trade_off(question, approximate);
  if (question.compare) {
    return urgent + baselines_and_replies(designs) + in_turns({leaders, exact, curve});
  }
  const Entries rivals = question.is_thorough() ? exact : first(exact, 2);
  return urgent + in_turns({curve, in_turns({leaders, baselines_best(approximate), rivals})});
}

}  // namespace

Entries exact_rivals(const Entries& designs) {
  return for_each_target(designs, [](const Entries& own) {
    return cheapest_first(cheaper_than(own, 12 * least_cost(only(own, &Entry::stands_alone))));
  });
}

Entries cheapest_of_each(const Entries& designs) {
  return for_each_target(designs, [](const Entries& own) {
    return first(cheapest_first(only(own, &Entry::stands_alone)), 1);
  });
}

Entries baselines_to_fit(const Question& question, const Entries& designs) {
  constexpr std::size_t kSurveyed = 6;
  if (!question.compare && !wants_survey(question)) return {};
  const Entries picked = for_each_target(designs, [&](const Entries& own) {
    Entries baselines = cheapest_first(only(own, &Entry::is_baseline));
    if (question.compare) return baselines;
    Entries few;
    for (const Entries& all :
         grouped(cheaper_than(baselines, hopeless_cost(own)), &Entry::method)) {
      for (std::size_t i = 0; i < kSurveyed; ++i) {
        few.push_back(all[i * (all.size() - 1) / (kSurveyed - 1)]);
      }
    }
    return distinct(few);
  });
  return cheapest_first(picked);
}

Entries candidates(const Question& question, const Entries& fitted) {
  std::vector<Entries> lists;
  const Entries untimed = only(fitted, std::not_fn(&Entry::is_timed));
  for (const Entries& own : grouped(untimed, &Entry::target)) {
    lists.push_back(distinct(candidates_of_one(question, own)));
  }
  const int most = question.hurried ? 2 * question.targets : question.most_candidates;
  return first(only(fitted, &Entry::is_timed) + in_turns(lists), most);
}

Entries compiled(const Entries& designs) {
  std::set<std::pair<std::string, double>> seen;
  return only(designs, [&](const Entry& it) {
    return it.is_measured && seen.emplace(it.target + it.id + it.method, it.fitted_snr_db).second;
  });
}

bool lacks_compiled_approximation(const Entries& designs) {
  return std::ranges::any_of(designs, &Entry::is_ours) &&
         std::ranges::all_of(compiled(designs), &Entry::is_exact);
}

Entries answers(const Entries& timed) {
  // Timing cannot tell 5%, so an exact filter wins from that far behind. Otherwise a design may be
  // 1% slower for every 4% that it gains in short calls.
  constexpr double kTie = 0.95, kShortCallWeight = 0.25;
  return for_each_target(timed, [](Entries own) -> Entries {
    own = only(only(own, &Entry::meets_floors), &Entry::stands_alone);
    if (own.empty()) return {};
    const double top = fastest(own)->speed;
    return {std::ranges::max(own, {}, [&](const Entry* design) {
      const bool is_near = design->speed >= kTie * top;
      return std::tuple(is_near, design->is_exact(),
                        design->speed * std::pow(design->short_call_speed, kShortCallWeight));
    })};
  });
}

std::vector<std::string> code_names(const Question& question, const Entries& chosen,
                                    const std::string& name) {
  if (std::ssize(chosen) != question.targets) return {};
  if (chosen.size() == 1) return {name};
  std::vector<std::string> names;
  for (const Entry* design : chosen) {
    // Silent channels have no target, and must not shift the others' numbers.
    const Json target = parse_record(design->text).fields.at("target");
    const int number = target.has("silent") ? target.integer("channel") : int(names.size());
    names.push_back(name + "_" + std::to_string(number));
  }
  return names;
}

Entries fastest_first(const Entries& timed) {
  return for_each_target(distinct(timed), [](Entries own) {
    std::ranges::stable_sort(own, std::greater(), &Entry::speed);
    return own;
  });
}

}  // namespace ff::decide
