// Decides when each signal of a stream is computed, and how much of its past is kept. The output
// comes `latency` samples late, and the usual call has `call` samples.
#pragma once

#include "schedule/schedule.h"

namespace ff::lowering {

void plan_stream(Schedule& schedule, int latency, int call);

}  // namespace ff::lowering
