#include "schedule/schedule_text.h"

#include <algorithm>

namespace ff::lowering {
namespace {

using std::to_string;

std::string signal_name(int signal) { return "s" + to_string(signal); }

template <class Resampler>
bool has_unit_tap(const Stage& stage) {
  const auto* op = stage.as<Resampler>();
  return op != nullptr && op->factor <= kernels::kMostPhases &&
         std::ranges::count(op->taps, 1.0) > 0;
}

std::string stage_text(const Stage& stage) {
  const Reach span = reach(stage, stage.axis);
  std::string text = kernel_name(stage);
  if (span.down * span.up > 1) text += to_string(span.down * span.up);
  text += "(" + signal_name(stage.in) + ", delays " + to_string(span.nearest) + " to " +
          to_string(span.farthest);
  if (const auto* tiir = stage.as<TiirOp>()) text += ", lag " + to_string(tiir->lag());
  if (has_unit_tap<DownOp>(stage) || has_unit_tap<UpOp>(stage)) text += ", a tap of 1";
  if (stage.batch > 1) text += ", " + to_string(stage.batch) + " rows at a time";
  return text + (stage.addend == kNoSignal ? ")" : ") + " + signal_name(stage.addend));
}

std::string plan_text(const StreamSignal& signal) {
  std::string text = "rate 1/" + to_string(1 << signal.shift) + ", lead " + to_string(signal.lead) +
                     ", history " + to_string(signal.history);
  if (signal.period > 0)
    text += ", at " + to_string(signal.start) + ", period " + to_string(signal.period);
  return text;
}

std::string plan_text(const RowSignal& signal) {
  std::string text = signal.packed ? "pixels" : "planes";
  if (signal.rows > 0)
    text += ", ring of " + to_string(signal.rows) + " rows, margin " + to_string(signal.margin);
  if (signal.host > 0) text += ", with one channel in the ring of " + signal_name(signal.host);
  return text;
}

}  // namespace

std::string schedule_text(const Schedule& schedule) {
  std::string text;
  int signal = 0;
  for (const Stage& stage : schedule.stages)
    text += signal_name(++signal) + " = " + stage_text(stage) + "\n";
  const auto add_plans = [&](const auto& plans) {
    for (int i = 0; i < std::ssize(plans); ++i)
      text += signal_name(i) + ": " + plan_text(plans[i]) + "\n";
  };
  add_plans(schedule.stream_signals);
  add_plans(schedule.row_signals);
  if (schedule.chunk > 0) text += "chunks of " + to_string(schedule.chunk) + " samples\n";
  if (schedule.piece < schedule.chunk)
    text += "pieces of " + to_string(schedule.piece) + " samples between FFTs\n";
  if (schedule.read_ahead > 0)
    text += "s1 runs up to " + to_string(schedule.read_ahead) + " rows ahead\n";
  if (const Fold& fold = schedule.fold; !fold.taps.empty()) {
    text += "in short calls, " + signal_name(fold.out) + " = Matrix(" + signal_name(fold.in) +
            ", " + to_string(fold.outputs) + " by " + to_string(fold.taps.size() / fold.outputs) +
            ")\n";
  }
  return text;
}

}  // namespace ff::lowering
