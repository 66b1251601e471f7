#include "conv/plan/resampled.h"

#include <algorithm>
#include <cmath>

#include "conv/plan/branch.h"
#include "conv/plan/cost.h"
#include "conv/plan/part.h"
#include "conv/plan/prefilter.h"
#include "conv/plan/rough.h"
#include "conv/plan/sums.h"

namespace ffconv {
namespace {

// The likely winners come first, so that their cost rules out most of the others unseen.
constexpr int kFactors[] = {16, 8, 4, 32, 2, 24, 6, 12, 7, 14, 5, 10, 3, 15, 13, 11, 9};
constexpr int kMostResamplers = 5, kWidestPrefilter = 192, kDeepestPrefilter = 16;
// A design must be this much cheaper to be worth the looking.
constexpr double kWorthwhile = 0.98;

// Branch and bound over factors and widths, from the outermost resampler inwards.
class Search {
 public:
  Search(const float* taps, int count, double budget, const Wishes& wishes, Design& best)
      : taps_(taps, taps + count),
        budget_(budget),
        wishes_(wishes),
        best_(best),
        latency_(std::min(wishes.latency, count + 64)),
        span_(shortest_excerpt(taps, count, 0)),
        analyser_(wishes.make_analyser(analysed_size(span_.width))),
        effort_left_(1.2e7 + 500.0 * count) {}

  void run() {
    try_with({});
    if (Part spikes = spikes_of(taps_); !spikes.taps.empty()) {
      spikes.cost = sparse_cost(int(spikes.taps.size()), wishes_.lanes, wishes_.call);
      try_with(spikes);
    }
    // If what is left round the widest stretch is not smooth, then it is not round any.
    const double tolerance = budget_ / energy_of(taps_.data(), std::ptrdiff_t(taps_.size()));
    const int centre = roughest(taps_);
    const auto stretch = [&](int reach, double flat) {
      return rough_stretch(taps_, centre, reach, flat, tolerance, wishes_);
    };
    if (span_.width >= 64 && is_smooth(spectrum_of(without(stretch(span_.width / 3, 0.5))))) {
      for (int reach = 16; reach <= span_.width / 2; reach *= reach < 64 ? 2 : 3)
        for (const double flat : {0.0, 0.6}) try_with(stretch(reach, flat));
    }
    if (!best_.resamplers.empty()) lower_latency();
  }

 private:
  std::vector<float> without(const Part& part) const {
    std::vector<float> rest = taps_;
    for (std::size_t j = 0; j < part.taps.size(); ++j)
      rest[part.offset + part.layout.delay + (part.delays.empty() ? j : part.delays[j])] -=
          part.taps[j];
    return rest;
  }

  Spectrum spectrum_of(const std::vector<float>& taps) {
    effort_left_ -= 40.0 * span_.width;
    return lines_of(analyser_->powers(&taps[span_.first], span_.width), budget_ / 16);
  }

  bool is_smooth(const Spectrum& spectrum) const {
    return surviving(spectrum, 2).lost < budget_ || surviving(spectrum, 3).lost < budget_;
  }

  bool may_win(double cost) const {
    return cost < kWorthwhile * best_.cost && effort_left_ > kept_back_;
  }

  // A path that nearly works could use up all the effort, and leave none for one that does.
  template <class Work>
  void with_part_of_effort(const Work& work) {
    const double before = kept_back_;
    kept_back_ += 0.4 * std::max(0.0, effort_left_ - before);
    work();
    kept_back_ = before;
  }

  void try_with(const Part& full_rate) {
    if (!may_win(full_rate.cost + resampler_cost(16, 32, wishes_.lanes, wishes_.call))) return;
    const std::vector<float> smooth = without(full_rate);
    const Spectrum spectrum = spectrum_of(smooth);
    if (spectrum.lines.empty()) return;
    full_rate_ = &full_rate;
    essential_ = shortest_excerpt(smooth.data(), int(smooth.size()), budget_).width;
    descend(Branch(smooth, latency_), spectrum, full_rate.cost);
  }

  void descend(const Branch& outer, const Spectrum& spectrum, double outer_cost) {
    for (const int factor : kFactors) {
      if ((wishes_.powers_of_two && (factor & (factor - 1)) != 0) || factor > outer.size() / 2 ||
          factor > wishes_.most_factor / outer.factor())
        continue;
      with_part_of_effort([&] { try_factor(factor, outer, spectrum, outer_cost); });
    }
  }

  void try_factor(int factor, const Branch& outer, const Spectrum& spectrum, double outer_cost) {
    const double call = 1.0 * wishes_.call / outer.factor();
    const auto cost_with = [&](int width) {
      return outer_cost + resampler_cost(factor, width, wishes_.lanes, call) / outer.factor();
    };
    const double least_core = fir_cost(1, wishes_.lanes, call / factor) / outer.factor() / factor;
    if (!may_win(cost_with(factor) + least_core)) return;
    const Spectrum kept = surviving(spectrum, factor);
    effort_left_ -= 30.0 * double(spectrum.lines.size());
    const double spare = budget_ - kept.lost;
    double power = 0;
    for (const Line& line : kept.lines) power += line.power;
    const int widest = std::min(kWidestPrefilter, kDeepestPrefilter * factor);
    for (int width = factor, misfits = 0;
         spare > 0 && width <= widest && may_win(cost_with(width) + least_core);) {
      Prefilter prefilter = design_prefilter(kept, factor, width, spare / power);
      effort_left_ -= 1e4 + width * (1500 + 0.15 * width * width);
      const double share = prefilter.error / spare;
      if (share < 1) {
        Spectrum inner = at_lower_rate(kept, factor);
        inner.lost += prefilter.error;
        resamplers_.push_back({factor, std::move(prefilter.taps)});
        bool fits = false;
        with_part_of_effort([&] { fits = try_inside(outer, inner, cost_with(width)); });
        resamplers_.pop_back();
        // A wider prefilter can pay only by leaving more of the budget to the core.
        if (share < 0.003 || (share < 0.3 && (fits || ++misfits == 2))) break;
      }
      // A further tap for each phase seldom gains 30 dB.
      width += factor * (share > 1e6 ? 2 : 1);
    }
  }

  // Returns whether a core can meet the budget there.
  bool try_inside(const Branch& outer, const Spectrum& spectrum, double cost) {
    const Branch branch = outer.inside(resamplers_.back());
    const int depth = int(resamplers_.back().prefilter.size()) / resamplers_.back().factor;
    effort_left_ -= 1.5 * outer.size() * depth;
    const int narrowest = std::max(1, essential_ / branch.factor() - 2 * depth - 2);
    const bool is_wide = narrowest > 256;
    // A wide core takes long to fit, and mostly loses to a further resampler.
    if (is_wide && resamplers_.size() < kMostResamplers)
      with_part_of_effort([&] { descend(branch, spectrum, cost); });
    if (may_win(cost + core_part(0, narrowest, branch).cost / branch.factor())) {
      effort_left_ -= 20.0 * branch.size() * (depth + 4);
      std::optional<Design> design = design_of(branch, resamplers_, *full_rate_, latency_, cost);
      if (!design) return false;
      if (design->cost < best_.cost) best_ = std::move(*design);
    }
    if (!is_wide && resamplers_.size() < kMostResamplers) descend(branch, spectrum, cost);
    return true;
  }

  Part core_part(int offset, int width, const Branch& branch) {
    Wishes wishes = wishes_;
    wishes.most_taps /= 4;
    effort_left_ -= width > 16 ? 1e4 : 0;
    // The offset may yet be spent on a lower latency.
    Part part = cheapest_part(0, width, wishes, 1.0 * wishes_.call / branch.factor());
    part.offset = offset;
    return part;
  }

  std::optional<Design> design_of(const Branch& branch, const std::vector<Resampler>& resamplers,
                                  const Part& full_rate, int latency, double cost) {
    std::optional<Core> core = branch.shortest_core(budget_);
    if (!core) return {};
    std::size_t values = full_rate.taps.size() + core->taps.size();
    for (const Resampler& resampler : resamplers) values += 2 * resampler.prefilter.size();
    if (values > std::size_t(wishes_.most_values)) return {};
    const int early = std::min(core->offset, latency / branch.factor());
    Design design = {{}, full_rate, resamplers};
    design.latency = latency - early * branch.factor();
    design.full_rate.offset += design.latency;
    design.core = core_part(core->offset - early, int(core->taps.size()), branch);
    design.core.taps = std::move(core->taps);
    design.error = core->error;
    design.cost = cost + design.core.cost / branch.factor();
    return design;
  }

  // The same resamplers often do as well with none.
  void lower_latency() {
    if (best_.latency == 0) return;
    Part full_rate = best_.full_rate;
    full_rate.offset -= best_.latency;
    Branch branch(without(full_rate), 0);
    for (const Resampler& resampler : best_.resamplers) branch = branch.inside(resampler);
    const double cost = best_.cost - best_.core.cost / branch.factor();
    std::optional<Design> design = design_of(branch, best_.resamplers, full_rate, 0, cost);
    if (design && kWorthwhile * design->cost < best_.cost) best_ = std::move(*design);
  }

  const std::vector<float> taps_;
  const double budget_;
  const Wishes& wishes_;
  Design& best_;
  const int latency_;
  const Excerpt span_;  // of the taps that are not zero
  const std::unique_ptr<Analyser> analyser_;
  // About cycles. Counting them bounds the time, and every run gives the same plan.
  double effort_left_, kept_back_ = 0;

  const Part* full_rate_ = nullptr;
  int essential_ = 0;  // the width of the shortest excerpt of what is not in that part
  std::vector<Resampler> resamplers_;
};

}  // namespace

void try_resampling(const float* taps, int count, double budget, const Wishes& wishes,
                    Design& best) {
  if (resampler_cost(8, 16, wishes.lanes, wishes.call) < best.cost)
    Search(taps, count, budget, wishes, best).run();
}

}  // namespace ffconv
