// Convolves FIRs that follow each other when one pass costs less than two, and folds a plain delay
// or gain into the stage after it.
#pragma once

#include "schedule/schedule.h"

namespace ff::lowering {

void fuse_firs(Schedule& schedule);

}  // namespace ff::lowering
