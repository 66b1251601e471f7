// Scales each resampler by 2 or 4 so that its largest tap is 1, which needs no multiplication. The
// stages at the lower rate make up for it.
#pragma once

#include "schedule/schedule.h"

namespace ff::lowering {

void spare_gains(Schedule& schedule);

}  // namespace ff::lowering
