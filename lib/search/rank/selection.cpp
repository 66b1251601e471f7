#include "search/rank/selection.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <queue>

namespace ff::search {
namespace {

// For one level: over log cost, the chance that no candidate so far reaches the level that cheaply.
class OpenSaving {
 public:
  OpenSaving(double least_cost, double best_cost)
      : low_(std::log(least_cost)),
        step_(std::max(1e-9, std::log(best_cost) - low_) / kCells),
        open_(kCells, 1),
        above_(kCells + 1) {
    claim(0, 0);
  }

  double at(double log_cost) const {
    const double place = (log_cost - low_) / step_;
    if (place >= kCells) return 0;
    const int cell = int(place);
    return step_ * (above_[cell] - (place - cell) * open_[cell]);
  }

  void claim(double log_cost, double chance) {
    for (int cell = kCells - 1; cell >= 0; --cell) {
      if (low_ + (cell + 1) * step_ > log_cost) open_[cell] *= 1 - chance;
      above_[cell] = above_[cell + 1] + open_[cell];
    }
  }

 private:
  static constexpr int kCells = 2048;
  double low_, step_;
  std::vector<double> open_, above_;
};

struct Prospect {
  double log_cost = 0;
  double luck = 1;
  std::vector<double> chances;
  int *chosen_alike = nullptr, *tried_at_cost = nullptr;
};

}  // namespace

double chance_of(const Candidate& candidate, double snr_db) {
  constexpr double kLogisticScale = 1.8;  // makes the spread a standard deviation
  // Now and then a fit finds something that no prediction foresaw.
  constexpr double kSurprises = 0.05, kSurpriseDb = 4;
  const double shortfall = snr_db - snr_of(candidate.error);
  const auto within = [&](double spread_db) {
    return 1 / (1 + std::exp(std::min(200.0, kLogisticScale * shortfall / spread_db)));
  };
  return std::lerp(within(candidate.spread_db), within(candidate.spread_db + kSurpriseDb),
                   kSurprises);
}

void select(const std::vector<Candidate>& candidates, const Standings& standings, int count,
            Random& random, const std::function<bool(const Candidate&)>& accept) {
  // Predictions err together, so a choice covers less than its own chance, above all for its kind.
  constexpr double kIndependence = 0.4, kLikenessPenalty = 0.5;
  // A frontier gains by every step, so there the size of a saving counts for less.
  const double saving_power = standings.goal_db ? 1 : 0.4;
  const std::vector<Level>& levels = standings.levels;
  if (candidates.empty()) return;
  const double least_cost = std::ranges::min_element(candidates, {}, &Candidate::cost)->cost;
  std::vector<OpenSaving> savings;
  savings.reserve(levels.size());
  for (const Level& level : levels) savings.emplace_back(least_cost, level.best_cost);
  std::map<std::string, int> chosen;
  // Designs of one cost differ in little but their offsets, and only one can be on the frontier.
  constexpr double kRepeatShare = 0.3, kCostResolution = 1e-5;
  std::map<long, int> tried;
  const auto tried_at = [&](double cost) {
    return &tried[std::lround(std::log(cost) / kCostResolution)];
  };
  for (const Candidate& design : standings.fitted) ++*tried_at(design.cost);
  std::vector<Prospect> prospects;
  for (const Candidate& candidate : candidates) {
    prospects.push_back({std::log(candidate.cost),
                         1 + random.real() / 2,
                         {},
                         &chosen[outline(candidate.tree)],
                         tried_at(candidate.cost)});
    for (const Level& level : levels) {
      prospects.back().chances.push_back(
          candidate.cost < level.best_cost ? chance_of(candidate, level.snr_db) : 0);
    }
  }
  const auto promise = [&](const Prospect& prospect) {
    double total = 0;
    for (std::size_t i = 0; i < levels.size(); ++i) {
      if (prospect.chances[i] == 0) continue;
      total += levels[i].weight * prospect.chances[i] *
               std::pow(savings[i].at(prospect.log_cost), saving_power);
    }
    return total * prospect.luck * std::pow(kRepeatShare, *prospect.tried_at_cost) /
           (1 + kLikenessPenalty * *prospect.chosen_alike);
  };
  // Promises only fall, so one that still leads after an update is the best.
  std::priority_queue<std::pair<double, int>> queue;
  for (int i = 0; i < std::ssize(prospects); ++i) queue.emplace(promise(prospects[i]), i);
  while (count > 0 && !queue.empty()) {
    const int index = queue.top().second;
    queue.pop();
    const Prospect& prospect = prospects[index];
    const double now = promise(prospect);
    if (now <= 0) continue;
    if (!queue.empty() && now < queue.top().first) {
      queue.emplace(now, index);
    } else if (accept(candidates[index])) {
      --count;
      ++*prospect.chosen_alike;
      ++*prospect.tried_at_cost;
      for (std::size_t i = 0; i < levels.size(); ++i) {
        savings[i].claim(prospect.log_cost, kIndependence * prospect.chances[i]);
      }
    }
  }
}

}  // namespace ff::search
