#include "schedule/schedule.h"

#include <algorithm>
#include <bit>

#include "dsp/taps.h"

namespace ff::lowering {
namespace {

void drop_unused(Schedule& schedule, int output) {
  std::vector<int> renumbered(schedule.stages.size() + 1, kNoSignal);
  std::vector<bool> needed(renumbered.size());
  needed[output] = true;
  for (int signal = output; signal > 0; --signal) {
    const Stage& stage = schedule.stages[signal - 1];
    if (!needed[signal]) continue;
    needed[stage.in] = true;
    if (stage.addend != kNoSignal) needed[stage.addend] = true;
  }
  int kept = renumbered[0] = 0;
  for (int signal = 1; signal <= output; ++signal) {
    if (!needed[signal]) continue;
    Stage& stage = schedule.stages[signal - 1];
    stage.in = renumbered[stage.in];
    if (stage.addend != kNoSignal) stage.addend = renumbered[stage.addend];
    renumbered[signal] = ++kept;
    if (kept < signal) schedule.stages[kept - 1] = std::move(stage);
  }
  schedule.stages.erase(schedule.stages.begin() + kept, schedule.stages.end());
}

Reach tiir_reach(const TiirOp& tiir, Axis axis) {
  // Along a row the state is seeded two lags before the first output, and the ladder warms up too.
  const int start = axis == Axis::x ? 2 * tiir.lag() + kWidestVector : 0;
  const int span = (tiir.width + 1) * tiir.spacing + start, last = (tiir.width - 1) * tiir.spacing;
  return tiir.causal ? Reach{1, 1, 0, span} : Reach{1, 1, last - span, last};
}

}  // namespace

int FirOp::spacing() const {
  const int step = delays.size() > 1 ? delays[1] : 1;
  for (std::size_t j = 0; j < delays.size(); ++j) {
    if (delays[j] != std::int64_t(j) * step) return 0;
  }
  return std::has_single_bit(unsigned(step)) ? step : 0;
}

int TiirOp::doublings(Axis axis) const {
  int count = 0;
  while (axis == Axis::x && spacing << count < kWidestVector) ++count;
  return count;
}

int Schedule::append(Stage stage) {
  stages.push_back(std::move(stage));
  return output();
}

int Schedule::uses(int signal) const {
  int count = 0;
  for (const Stage& stage : stages) count += int(stage.in == signal) + int(stage.addend == signal);
  return count;
}

Stage fir_stage(const std::vector<double>& taps, int spacing, Axis axis, int offset, int in) {
  std::vector<int> used;
  used.reserve(taps.size());
  for (int j = 0; j < std::ssize(taps); ++j) {
    if (taps[j] != 0) used.push_back(j);
  }
  if (used.empty()) used = {0};
  const int first = used.front();
  int gaps = 0;
  for (const int j : used) gaps |= j - first;
  // Evenly spaced taps cost about half as much each, which pays for multiplying a few zeros.
  const int step = gaps == 0 ? 1 : gaps & -gaps, even_count = (used.back() - first) / step + 1;
  if (even_count <= 3 * std::ssize(used) / 2) {
    used.clear();
    for (int k = 0; k < even_count; ++k) used.push_back(first + k * step);
  }
  FirOp fir = {std::move(used), {}};
  fir.taps.reserve(fir.delays.size());
  for (int& delay : fir.delays) {
    fir.taps.push_back(taps[delay]);
    delay = (delay - first) * spacing;
  }
  return {std::move(fir), axis, offset + first * spacing, in};
}

std::vector<double> dense_taps(const FirOp& fir) {
  std::vector<double> taps(fir.delays.back() + 1);
  for (std::size_t j = 0; j < fir.taps.size(); ++j) taps[fir.delays[j]] = fir.taps[j];
  return taps;
}

bool fold_gain(Stage& stage, double gain) {
  return std::visit(
      [&](auto& op) {
        if constexpr (requires { op.recursion; }) {
          op.recursion.b0 *= gain;
          op.recursion.b1 *= gain;
        } else if constexpr (requires { op.taps; }) {
          for (double& tap : op.taps) tap *= gain;
        } else if constexpr (requires { op.levels; }) {
          if (gain == 0) return false;  // a ladder's levels are divided by their first tap
          for (double& tap : op.levels.front()) tap *= gain;
        }
        return true;
      },
      stage.op);
}

void rewrite(Schedule& schedule, const std::function<int(Stage, int, Schedule&)>& replace) {
  Schedule result;
  std::vector<int> renumbered = {0};
  renumbered.reserve(schedule.stages.size() + 1);
  result.stages.reserve(schedule.stages.size() + 2);
  for (Stage& old : schedule.stages) {
    Stage stage = std::move(old);
    stage.in = renumbered[stage.in];
    if (stage.addend != kNoSignal) stage.addend = renumbered[stage.addend];
    renumbered.push_back(replace(std::move(stage), int(renumbered.size()), result));
  }
  drop_unused(result, renumbered.back());
  schedule = std::move(result);
}

Reach reach(const Stage& stage, Axis axis) {
  if (stage.axis != axis) return {};
  Reach result = std::visit(
      Overloaded{[](const FirOp& fir) {
                   return Reach{1, 1, 0, fir.delays.back()};
                 },
                 [](const TowerOp& tower) {
                   const int order = int(tower.levels.front().size()) - 1;
                   return Reach{1, 1, 0, order * tower.spacing * ((1 << tower.levels.size()) - 1)};
                 },
                 [&](const TiirOp& tiir) { return tiir_reach(tiir, axis); },
                 [](const FftOp& fft) {
                   return Reach{1, 1, 0, kernels::fft_history(int(fft.taps.size()), fft.size)};
                 },
                 [](const DownOp& down) {
                   return Reach{down.factor, 1, 0, int(down.taps.size()) - 1};
                 },
                 [](const UpOp& up) {
                   return Reach{1, up.factor, 0, int(up.taps.size()) - up.factor};
                 },
                 [](const SplitOp&) { return Reach{}; }, [](const MergeOp&) { return Reach{}; }},
      stage.op);
  result.nearest += stage.offset * result.up;
  result.farthest += stage.offset * result.up;
  return result;
}

std::vector<int> rate_shifts(const Schedule& schedule, Axis axis) {
  std::vector<int> shifts;
  shifts.reserve(schedule.stages.size() + 1);
  shifts.push_back(0);
  for (const Stage& stage : schedule.stages) {
    const Reach rates = reach(stage, axis);
    shifts.push_back(shifts[stage.in] + std::countr_zero(unsigned(rates.down)) -
                     std::countr_zero(unsigned(rates.up)));
  }
  return shifts;
}

bool has_two_ends(const Schedule& schedule) {
  const Stage& last = schedule.stages.back();
  const auto* down = schedule.stages.front().as<DownOp>();
  const auto* up = last.as<UpOp>();
  const auto is_fft = [](const Stage& stage) { return stage.as<FftOp>() != nullptr; };
  return down != nullptr && up != nullptr && down->factor == up->factor && schedule.output() > 2 &&
         schedule.uses(0) == 1 && last.addend == kNoSignal &&
         std::ranges::none_of(schedule.stages, is_fft);
}

std::string kernel_name(const Stage& stage) {
  const char* name = std::visit(
      Overloaded{[](const FirOp& fir) { return fir.spacing() > 0 ? "Fir" : "Sparse"; },
                 [](const TowerOp&) { return "Tower"; }, [](const TiirOp&) { return "Tiir"; },
                 [](const FftOp&) { return "ConvolverStage"; },
                 [](const DownOp&) { return "Down"; }, [](const UpOp&) { return "Up"; },
                 [](const SplitOp&) { return "Split"; }, [](const MergeOp&) { return "Merge"; }},
      stage.op);
  return std::string(stage.axis == Axis::y ? "Vertical" : "") + name;
}

}  // namespace ff::lowering
