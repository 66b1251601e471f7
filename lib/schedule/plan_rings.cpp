#include "schedule/plan_rings.h"

#include <algorithm>
#include <climits>

#include "dsp/taps.h"

namespace ff::lowering {
namespace {

using kernels::kExchangedRows;

// Whether the first stage can read the image in the loop in which the last one writes it.
bool can_exchange(const Schedule& schedule) {
  const auto suits = [](const Stage& stage, const auto* op) {
    return op != nullptr && stage.axis == Axis::y && stage.addend == kNoSignal &&
           op->factor >= kExchangedRows &&
           std::ssize(op->taps) <= op->factor * kernels::kExchangedDepth;
  };
  const Stage &first = schedule.stages.front(), &last = schedule.stages.back();
  return suits(first, first.as<DownOp>()) && suits(last, last.as<UpOp>());
}

int batch_rows(const Schedule& schedule, int signal, int shift) {
  const Stage& stage = schedule.stages[signal - 1];
  const bool is_last = signal == schedule.output();
  if (stage.axis != Axis::y) return 1;
  if (is_last && can_exchange(schedule)) return kExchangedRows;
  if (const auto* fir = stage.as<FirOp>()) {
    // A batch at a low rate reads many input rows in one burst, and those should still be cached.
    constexpr int kBurstRows = 32;
    const int most = std::max(1, kBurstRows >> shift);
    return std::max(1, fir->spacing() * std::min(most, fir->taps.size() < 12 ? 4 : 8));
  }
  if (const auto* up = stage.as<UpOp>())
    return is_last && stage.addend == kNoSignal ? std::min(up->factor, 4) : 1;
  const auto* tiir = stage.as<TiirOp>();
  // Each batch of an anticausal recursion is seeded anew.
  return tiir != nullptr && !tiir->causal ? (tiir->width + 8) * tiir->spacing : 1;
}

// Rows of its own output that a stage holds besides those that are being read.
int rows_in_progress(const Stage& stage) {
  if (stage.axis != Axis::y) return 0;
  if (const auto* down = stage.as<DownOp>()) return int(down->taps.size()) / down->factor - 1;
  if (const auto* tiir = stage.as<TiirOp>(); tiir != nullptr && tiir->causal)
    return 2 * tiir->spacing;
  return stage.batch - 1;
}

// Input rows that a stage reads for one batch.
int window(const Stage& stage) {
  const Reach span = reach(stage, Axis::y);
  if (span.down > 1) return span.down;
  return (span.farthest - span.nearest) / span.up + (span.up > 1 ? 1 : stage.batch);
}

}  // namespace

void plan_rings(Schedule& schedule) {
  const std::vector<int> shifts = rate_shifts(schedule, Axis::y);
  std::vector<RowSignal>& signals = schedule.row_signals;
  // How far, in image rows, a signal can be ahead of the output row or still be needed behind it.
  std::vector<int> ahead(signals.size(), INT_MIN), behind(signals.size(), INT_MIN),
      read(signals.size());
  ahead.back() = 0;
  behind.back() = batch_rows(schedule, schedule.output(), 0);
  for (int signal = schedule.output(); signal > 0; --signal) {
    Stage& stage = schedule.stages[signal - 1];
    RowSignal& plan = signals[signal];
    stage.batch = batch_rows(schedule, signal, shifts[signal]);
    ahead[signal] += (stage.batch - 1) << shifts[signal];
    // Readers at different delays keep all the rows between them alive.
    if (schedule.uses(signal) > 1)
      read[signal] = ((ahead[signal] + behind[signal]) >> shifts[signal]) + 2;
    plan.rows = signal == schedule.output() ? 0 : read[signal] + rows_in_progress(stage);
    if (stage.as<DownOp>()) plan.warm_up = rows_in_progress(stage);

    const Reach x = reach(stage, Axis::x), y = reach(stage, Axis::y);
    const int margin = std::max((kWidestVector + 1) * x.down, x.up) + 2 * kWidestVector;
    const auto widen = [&](int of) {
      signals[of].margin =
          std::max(signals[of].margin, ceil_div(margin, kWidestVector) * kWidestVector);
    };
    const auto reads = [&](int source, const Reach& span, int rows) {
      const int unit = 1 << std::min(shifts[source], shifts[signal]);
      ahead[source] = std::max(ahead[source], ahead[signal] - span.nearest * unit);
      behind[source] =
          std::max(behind[source], behind[signal] + span.farthest * unit + (1 << shifts[source]));
      read[source] = std::max(read[source], rows);
      widen(source);
    };
    widen(signal);
    reads(stage.in, y, window(stage));
    if (stage.addend != kNoSignal) reads(stage.addend, {}, stage.batch);
  }
  // While a group of output rows is written, the input rows for the next group are fetched.
  schedule.look_ahead = ahead.front() + (1 << std::ranges::max(shifts));
  if (!can_exchange(schedule)) return;
  // To read at an even pace, the first stage has to be ahead by the largest batch that follows it.
  constexpr int kMostAhead = 8;
  for (int signal = 1; signal < schedule.output(); ++signal) {
    const int rows = schedule.stages[signal - 1].batch << shifts[signal] >> shifts[1];
    schedule.read_ahead = std::clamp(rows, schedule.read_ahead, kMostAhead);
  }
  signals[1].rows += schedule.read_ahead;
}

}  // namespace ff::lowering
