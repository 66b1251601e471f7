#include "search/propose/guided.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "design/structure.h"
#include "schedule/cost/cost.h"
#include "search/baselines/plan.h"
#include "search/parts.h"
#include "search/predict/corrections.h"
#include "search/propose/image_plan.h"
#include "search/propose/moves.h"
#include "search/propose/stretch.h"
#include "search/propose/tidy.h"
#include "search/propose/variation.h"
#include "search/rank/selection.h"
#include "search/rank/standings.h"

namespace ff::search {
namespace {

using Candidates = std::vector<Candidate>;

StreamBrief stream_brief(const Request& request, const Standings& standings) {
  return {request.target.energy, request.max_latency, standings.errors};
}

// A long stretch of the target needs no fit: its own taps are the best there are.
void use_target_taps(Node& tree, const Shape& shape) {
  constexpr int kWidestFitted = 256;
  const Span span = support(tree, Axis::x);
  if (span.width() <= kWidestFitted || span.first < 0 || span.last >= shape.width) return;
  if (auto* fir = tree.as<Fir>()) fir->target_term = 0;
  if (auto* fft = tree.as<Fft>()) fft->from_target = true;
}

Candidates planned(const Request& request, const Standings& standings, TargetModel& model) {
  const Target& target = request.target;
  if (target.shape.dims == 2) return plan_image(model, standings.errors);
  Candidates plans =
      plan_stream(target.taps.values, model.along(Axis::x), stream_brief(request, standings));
  for (Candidate& plan : plans) use_target_taps(plan.tree, target.shape);
  return plans;
}

// Corrects each prediction by what it was off for fitted designs that are like it.
void calibrate(Candidates& plans, const Standings& standings, TargetModel& model) {
  struct Evidence {
    double snr_db, log_cost, surprise_db;
    std::string outline;
  };
  std::map<std::string, double> planned_errors;
  for (const Candidate& plan : plans) planned_errors[structure_text(plan.tree)] = plan.error;
  std::vector<Evidence> evidence;
  // A sample of a long history tells as much as all of it.
  constexpr std::size_t kMostEvidence = 1000;
  const std::size_t step = 1 + standings.fitted.size() / kMostEvidence;
  for (std::size_t i = 0; i < standings.fitted.size(); i += step) {
    const Candidate& design = standings.fitted[i];
    std::optional<double> error = model.error(design.tree);
    const auto plan = planned_errors.find(structure_text(design.tree));
    if (plan != planned_errors.end()) error = plan->second;
    if (!error) continue;
    const double surprise = std::clamp(snr_of(design.error) - snr_of(*error), -20.0, 60.0);
    evidence.push_back({snr_of(*error), std::log(design.cost), surprise, outline(design.tree)});
  }
  for (Candidate& plan : plans) {
    if (plan.spread_db < 1) continue;  // its error is known, not predicted
    const std::string kind = outline(plan.tree);
    const double snr_db = snr_of(plan.error), log_cost = std::log(plan.cost);
    double weights = 0.1, total = 0;
    for (const Evidence& fit : evidence) {
      const double distance =
          std::abs(fit.snr_db - snr_db) / 5 + std::abs(fit.log_cost - log_cost) / 0.1;
      const double weight = (fit.outline == kind ? 1 : 0.03) / (1 + distance * distance);
      weights += weight;
      total += weight * fit.surprise_db;
    }
    plan.error *= error_of(total / weights);
    plan.spread_db *= 0.3 + 0.7 / (0.9 + weights);
  }
}

Candidates rescaled_examples(const Request& request, const Standings& standings,
                             TargetModel& model) {
  const Shape& shape = request.target.shape;
  Candidates found;
  for (const Example& example : request.examples) {
    if (example.shape.dims != shape.dims || uses_target_taps(example.tree)) continue;
    // The change of scale goes to the outer factors, to the inner ones, or partly to the FIRs.
    for (const auto& [inner, rounding] :
         {std::pair{false, 0.5}, {true, 0.5}, {false, 0.1}, {false, 0.9}}) {
      Node tree = example.tree;
      for (const Axis axis : axes_of(shape)) {
        const double ratio = double(shape.along(axis)) / example.shape.along(axis);
        const int doublings = int(std::floor(std::log2(ratio) + rounding));
        tree =
            stretched(tree, axis, ratio, inner ? Doublings{0, doublings} : Doublings{doublings, 0});
      }
      if (!is_valid(tree, shape)) continue;
      const int too_early = -support(tree, Axis::x).first - request.max_latency;
      if (shape.dims == 1) delay(tree, Axis::x, std::max(0, too_early));
      // An example often does better than the model thinks, which is why it was kept.
      double snr_db = example.snr_db.value_or(standings.goal_db.value_or(40));
      if (const auto error = model.error(tree))
        snr_db = std::clamp(snr_db, snr_of(*error), snr_of(*error) + 6);
      found.push_back({std::move(tree), error_of(snr_db), 4});
    }
  }
  return found;
}

Candidates children_of(const Request& request, const Standings& standings, TargetModel& model,
                       bool keep_outline, Random& random) {
  Candidates found;
  int branches_left = keep_outline ? 0 : standings.goal_db ? 2 : 4;
  std::vector<const Candidate*> parents = parents_of(standings, random);
  for (const Candidate* parent : parents) {
    if (request.target.shape.dims == 2 && uses_target_taps(parent->tree)) continue;
    append(found, variations(*parent, model, keep_outline, random));
  }
  // Planning a branch is slow, so only a few parents get one: with a floor, the best below it.
  if (standings.goal_db) {
    std::erase_if(parents, [&](const Candidate* parent) {
      return snr_of(parent->error) >= *standings.goal_db;
    });
  }
  for (; branches_left > 0 && !parents.empty(); --branches_left) {
    const int index = standings.goal_db ? 0 : random.between(0, int(parents.size()) - 1);
    append(found,
           with_added_branch(*parents[index], request.target, stream_brief(request, standings)));
    parents.erase(parents.begin() + index);
  }
  return found;
}

Candidates tidy_twins(const Candidates& candidates, TargetModel& model, int max_latency) {
  Candidates twins;
  for (const Candidate& candidate : candidates) {
    std::optional<Node> tidy = tidied(candidate.tree, model, max_latency);
    if (!tidy) continue;
    const double ratio = (model.error(*tidy).value_or(1) + kLeastError) /
                         (model.error(candidate.tree).value_or(1) + kLeastError);
    twins.push_back({std::move(*tidy), candidate.error * ratio, candidate.spread_db});
  }
  return twins;
}

// Sets the costs, and drops the trees that reach too far.
void price(Candidates& candidates, const Shape& shape) {
  std::erase_if(candidates,
                [&](const Candidate& candidate) { return !is_valid(candidate.tree, shape); });
  for (Candidate& candidate : candidates) candidate.cost = cost(candidate.tree, shape);
}

// Where several routes lead to one structure, the surest prediction counts.
void drop_repeats(Candidates& candidates) {
  std::ranges::stable_sort(candidates, {}, &Candidate::spread_db);
  std::unordered_set<std::string> structures;
  std::erase_if(candidates, [&](const Candidate& candidate) {
    return !structures.insert(structure_text(candidate.tree)).second;
  });
}

Candidates likely_gains(Candidates candidates, const Standings& standings, double least_chance) {
  std::erase_if(candidates, [&](const Candidate& candidate) {
    return std::ranges::none_of(standings.levels, [&](const Level& level) {
      return candidate.cost < level.best_cost && chance_of(candidate, level.snr_db) >= least_chance;
    });
  });
  return candidates;
}

void propose(Candidates candidates, const Standings& standings, Random& random,
             Proposals& proposals) {
  constexpr double kHopeless = 0.002;
  const auto offer = [&](const Candidate& candidate) { return proposals.offer(candidate.tree); };
  drop_repeats(candidates);
  if (standings.goal_db)
    proposals.limit_cost(std::nextafter(standings.levels.front().best_cost, 0));
  if (!standings.fitted.empty()) {
    candidates = likely_gains(std::move(candidates), standings, kHopeless);
    // Long shots at a large saving would otherwise crowd out the small, sure steps. A whole
    // frontier has enough of those to fill a round.
    const double likely = standings.goal_db ? 0.3 : 0.5;
    const int count = standings.goal_db ? (proposals.missing() + 1) / 2 : proposals.missing();
    select(likely_gains(candidates, standings, likely), standings, count, random, offer);
  }
  select(candidates, standings, proposals.missing(), random, offer);
}

// The planner's design for the goal, so that the search starts from one that meets it. A fit gains
// a few decibels on the planner's closed forms, so a large round also gets cheaper ones. The tidy
// twin of a symmetric target's design is symmetric too, which is faster than its cost says.
void offer_plans(const Request& request, double goal_db, TargetModel& model, Proposals& proposals) {
  constexpr int kStepDb = 4, kMostPlans = 3, kDesignsForAPlan = 8;
  const int count = std::clamp(request.count / kDesignsForAPlan, 1, kMostPlans);
  for (int i = 0; i < count && i * kStepDb < goal_db; ++i) {
    for (Node& tree : plan_designs(request.target, goal_db - i * kStepDb, request.max_latency)) {
      std::optional<Node> tidy = tidied(tree, model, request.max_latency);
      proposals.offer(std::move(tree));
      if (tidy && count > 1 && request.target.shape.dims == 1) proposals.offer(std::move(*tidy));
    }
  }
}

// Offers a random move from a tree that `pick` gives, until the request is met or tries run out.
void offer_random_moves(const Request& request, const std::function<Node()>& pick, Random& random,
                        Proposals& proposals) {
  for (int tries = 10 * proposals.missing(); tries > 0 && proposals.missing() > 0; --tries) {
    const std::vector<Move> moves = moves_of(pick(), {request.target.shape.dims});
    if (!moves.empty()) proposals.offer(moves[random.between(0, int(moves.size()) - 1)].tree);
  }
}

}  // namespace

void propose_guided(const Request& request, Random& random, Proposals& proposals) {
  const Standings standings = standings_of(request);
  TargetModel model(request.target, request.weight);
  if (standings.goal_db && request.fitted.empty())
    offer_plans(request, *standings.goal_db, model, proposals);
  Candidates candidates = planned(request, standings, model);
  price(candidates, request.target.shape);
  calibrate(candidates, standings, model);
  for (Candidate& plan : candidates) {
    if (auto tidy = tidied(plan.tree, model, request.max_latency)) plan.tree = std::move(*tidy);
  }
  Candidates children = children_of(request, standings, model, false, random);
  drop_repeats(children);
  append(children, tidy_twins(children, model, request.max_latency));
  // Of two that are alike, the child stays: it starts from its parent's parameters.
  append(children, std::move(candidates));
  candidates = std::move(children);
  drop_repeats(candidates);
  const Corrections corrections(standings.fitted, model);
  for (Candidate& candidate : candidates) corrections.apply(candidate);
  append(candidates, rescaled_examples(request, standings, model));
  price(candidates, request.target.shape);
  propose(std::move(candidates), standings, random, proposals);
  if (!request.fitted.empty() || proposals.trees().empty()) return;
  offer_random_moves(
      request, [&] { return random.pick(proposals.trees()); }, random, proposals);
}

void propose_resized(const Request& request, Random& random, Proposals& proposals) {
  Standings standings = standings_of(request);
  TargetModel model(request.target, request.weight);
  Candidates candidates = children_of(request, standings, model, true, random);
  price(candidates, request.target.shape);
  propose(std::move(candidates), standings, random, proposals);
}

void propose_random_variations(const Request& request, Random& random, Proposals& proposals) {
  const Standings standings = standings_of(request);
  std::vector<const Candidate*> parents = parents_of(standings, random);
  std::erase_if(parents, [](const Candidate* parent) { return uses_target_taps(parent->tree); });
  if (parents.empty()) return;
  offer_random_moves(
      request, [&] { return random.pick(parents)->tree; }, random, proposals);
}

}  // namespace ff::search
