#include "schedule/share_rings.h"

#include <algorithm>

namespace ff::lowering {

void share_rings(Schedule& schedule) {
  std::vector<RowSignal>& signals = schedule.row_signals;
  for (int signal = 1; signal < schedule.output(); ++signal) {
    const Stage& stage = schedule.stages[signal - 1];
    const bool splits = stage.as<SplitOp>() != nullptr;
    if (!splits && stage.as<MergeOp>() == nullptr) continue;
    const int host = splits ? stage.in : signal, guest = splits ? signal : stage.in;
    // The host's ring has no room for further rows that a plane would keep.
    if (host == 0 || signals[guest].rows > 1 || signals[guest].host > 0) continue;
    signals[guest].host = host;
    signals[host].margin = std::max(signals[host].margin, signals[guest].margin);
  }
}

}  // namespace ff::lowering
