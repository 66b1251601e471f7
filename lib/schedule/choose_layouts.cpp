#include "schedule/choose_layouts.h"

#include <map>

namespace ff::lowering {
namespace {

std::vector<bool> packed_signals(const Schedule& schedule) {
  std::vector<bool> packed(schedule.stages.size() + 1), wanted_packed(packed.size(), true);
  packed[0] = true;
  for (int signal = 1; signal <= schedule.output(); ++signal) {
    const Stage& stage = schedule.stages[signal - 1];
    packed[signal] = stage.as<DownOp>() && stage.axis == Axis::y && packed[stage.in];
  }
  for (int signal = schedule.output(); signal > 0; --signal) {
    const Stage& stage = schedule.stages[signal - 1];
    if (stage.as<UpOp>() && stage.axis == Axis::y) packed[signal] = wanted_packed[signal];
    if (packed[signal]) continue;
    wanted_packed[stage.in] = false;
    if (stage.addend != kNoSignal) wanted_packed[stage.addend] = false;
  }
  return packed;
}

}  // namespace

void choose_layouts(Schedule& schedule) {
  const std::vector<bool> runs_packed = packed_signals(schedule);
  const int output = schedule.output();
  std::vector<RowSignal> signals = {{.packed = true}};
  std::map<int, int> converted;
  rewrite(schedule, [&](Stage stage, int old_signal, Schedule& result) {
    const auto in_layout = [&](int signal, bool packed) {
      if (signal == kNoSignal || signals[signal].packed == packed) return signal;
      if (!converted.contains(signal)) {
        converted[signal] = result.append(packed ? Stage{.op = MergeOp{}, .in = signal}
                                                 : Stage{.op = SplitOp{}, .in = signal});
        signals.push_back({.packed = packed});
      }
      return converted[signal];
    };
    stage.in = in_layout(stage.in, runs_packed[old_signal]);
    stage.addend = in_layout(stage.addend, runs_packed[old_signal]);
    const int signal = result.append(std::move(stage));
    signals.push_back({.packed = runs_packed[old_signal]});
    return old_signal == output ? in_layout(signal, true) : signal;
  });
  schedule.row_signals = signals;
}

}  // namespace ff::lowering
