// Finds stages to which a short call brings only a few samples, and multiplies them into one
// matrix. The signals between them get the history that a later long call needs to replay them.
#pragma once

#include "schedule/schedule.h"

namespace ff::lowering {

void fold_low_rates(Schedule& schedule);

// Whether the stages that write signals in + 1 to out are several, and a slow filter of their own.
bool is_foldable(const Schedule& schedule, int in, int out);

}  // namespace ff::lowering
