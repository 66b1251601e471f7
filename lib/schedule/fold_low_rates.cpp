#include "schedule/fold_low_rates.h"

#include <algorithm>
#include <map>

#include "dsp/taps.h"

namespace ff::lowering {
namespace {

using kernels::kShortCall;
using SampleWeights = std::map<int, double>;

// Adds the weights with which a stage's output `sample`, times `weight`, reads its input.
void spread_back(const Stage& stage, int sample, double weight, SampleWeights& input) {
  if (const auto* fir = stage.as<FirOp>()) {
    for (std::size_t j = 0; j < fir->taps.size(); ++j)
      input[sample - stage.offset - fir->delays[j]] += weight * fir->taps[j];
  } else if (const auto* down = stage.as<DownOp>()) {
    for (int j = 0; j < std::ssize(down->taps); ++j)
      input[sample * down->factor - stage.offset - j] += weight * down->taps[j];
  } else if (const auto* up = stage.as<UpOp>()) {
    for (int j = floor_mod(sample, up->factor); j < std::ssize(up->taps); j += up->factor)
      input[(sample - j) / up->factor - stage.offset] += weight * up->taps[j];
  }
}

Fold multiply_out(const Schedule& schedule, int in, int out) {
  const std::vector<StreamSignal>& signals = schedule.stream_signals;
  Fold fold = {.in = in, .out = out, .outputs = kShortCall >> signals[out].shift};
  std::vector<SampleWeights> rows;
  for (int row = 0; row < fold.outputs; ++row) {
    std::vector<SampleWeights> weights(out + 1);
    weights[out][signals[out].first_sample() + row] = 1;
    for (int signal = out; signal > in; --signal) {
      const Stage& stage = schedule.stages[signal - 1];
      for (const auto& [sample, weight] : weights[signal]) {
        spread_back(stage, sample, weight, weights[stage.in]);
        if (stage.addend != kNoSignal) weights[stage.addend][sample] += weight;
      }
    }
    rows.push_back(std::move(weights[in]));
  }
  int oldest = rows.front().begin()->first, newest = oldest;
  for (const SampleWeights& row : rows) {
    oldest = std::min(oldest, row.begin()->first);
    newest = std::max(newest, row.rbegin()->first);
  }
  fold.oldest = oldest - signals[in].first_sample();
  for (SampleWeights& row : rows) {
    for (int sample = oldest; sample <= newest; ++sample) fold.taps.push_back(row[sample]);
  }
  return fold;
}

// A stage is replayed for as long as its readers are, and for the history that they read. Returns
// the signals with room for that.
std::vector<StreamSignal> plan_replay(const Schedule& schedule, Fold& fold) {
  std::vector<StreamSignal> signals = schedule.stream_signals;
  fold.replay.assign(fold.out + 1, 0);
  for (int signal = fold.out; signal >= fold.in; --signal) {
    StreamSignal& plan = signals[signal];
    if (signal < fold.out) {
      fold.replay[signal] += ceil_div(plan.history << plan.shift, kShortCall) * kShortCall;
      plan.history = (fold.replay[signal] >> plan.shift) + (signal > fold.in ? kShortCall : 0);
    }
    if (signal == fold.in) break;
    const Stage& stage = schedule.stages[signal - 1];
    for (const int source : {stage.in, stage.addend}) {
      if (source != kNoSignal)
        fold.replay[source] = std::max(fold.replay[source], fold.replay[signal]);
    }
  }
  return signals;
}

}  // namespace

bool is_foldable(const Schedule& schedule, int in, int out) {
  const std::vector<int> shifts = rate_shifts(schedule, Axis::x);
  if (out - in < 2 || shifts[in] != shifts[out] || 2 * (kShortCall >> shifts[in]) > kWidestVector)
    return false;
  for (int signal = in + 1; signal <= schedule.output(); ++signal) {
    const Stage& stage = schedule.stages[signal - 1];
    for (const int source : {stage.in, stage.addend}) {
      if (source != kNoSignal && (signal <= out ? source < in : source > in && source < out))
        return false;
    }
    if (signal > out) continue;
    const bool has_taps = stage.as<FirOp>() || stage.as<DownOp>() || stage.as<UpOp>();
    if (!has_taps || (kShortCall >> shifts[signal]) == 0) return false;
    if (reach(stage, Axis::x).farthest > kernels::kShortHistory) return false;
  }
  return true;
}

void fold_low_rates(Schedule& schedule) {
  for (int stages = schedule.output() - 2; stages >= 2; --stages) {
    for (int in = 1; in + stages < schedule.output(); ++in) {
      if (!is_foldable(schedule, in, in + stages)) continue;
      Fold fold = multiply_out(schedule, in, in + stages);
      if (std::ssize(fold.taps) > kernels::most_folded(kWidestVector)) continue;
      const std::vector<StreamSignal> signals = plan_replay(schedule, fold);
      // A longer history is moved piece by piece, which would miss what a replay writes.
      if (std::any_of(&signals[in], &signals[fold.out], [](const StreamSignal& signal) {
            return signal.history > kernels::kShortHistory;
          }))
        continue;
      schedule.stream_signals = signals;
      schedule.fold = std::move(fold);
      return;
    }
  }
}

}  // namespace ff::lowering
