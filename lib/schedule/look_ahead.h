// Splits each truncated IIR into a sparse FIR and a recursion. Along rows the lag of the recursion
// is doubled until it spans the widest vector.
#pragma once

#include "schedule/schedule.h"

namespace ff::lowering {

void look_ahead(Schedule& schedule);

}  // namespace ff::lowering
