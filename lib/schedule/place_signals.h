// Gives each signal of a stream its buffer, within one block of memory.
#pragma once

#include "schedule/schedule.h"

namespace ff::lowering {

void place_signals(Schedule& schedule);

}  // namespace ff::lowering
