// Decides when each signal of a stream is computed, how much of its past is kept, and where it
// lies. The output comes `latency` samples late.
#pragma once

#include "schedule/schedule.h"

namespace ff::lowering {

void plan_stream(Schedule& schedule, int latency);

}  // namespace ff::lowering
