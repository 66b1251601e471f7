// Decides how many rows each stage of an image produces at a time, and how many each signal keeps.
#pragma once

#include "schedule/schedule.h"

namespace ff::lowering {

void plan_rings(Schedule& schedule);

}  // namespace ff::lowering
