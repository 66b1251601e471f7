#include "schedule/place_signals.h"

#include <algorithm>
#include <bit>
#include <climits>

#include "base/error.h"
#include "dsp/taps.h"

namespace ff::lowering {
namespace {

int whole_vectors(int samples) { return ceil_div(samples, kWidestVector) * kWidestVector; }

}  // namespace

void place_signals(Schedule& schedule) {
  for (StreamSignal& plan : schedule.stream_signals) {
    plan.history = whole_vectors(plan.history);
    // A stream moves a long history piece by piece, which takes room for it twice.
    const std::int64_t needed =
        plan.history <= kernels::kShortHistory
            ? std::int64_t{plan.history} << plan.shift
            : (std::int64_t{2} * plan.history << plan.shift) + schedule.chunk;
    if (needed > INT_MAX / 4) throw Error("the design needs too much memory to run");
    const bool is_brief = plan.is_local && plan.history <= kernels::kShortHistory;
    plan.period =
        std::max(is_brief ? schedule.piece : schedule.chunk, int(std::bit_ceil(unsigned(needed))));
    // At a low rate, room for several histories costs little and makes their moves rare.
    constexpr int kHistories = 8, kCheapRoom = 1024, kLongestPeriod = 1 << 16;
    while (plan.period >> plan.shift < std::min(kHistories * plan.history, kCheapRoom) &&
           plan.period < kLongestPeriod)
      plan.period *= 2;
    plan.start = schedule.memory + plan.history;
    schedule.memory = plan.start + (plan.period >> plan.shift) + whole_vectors(plan.overshoot);
  }
}

}  // namespace ff::lowering
