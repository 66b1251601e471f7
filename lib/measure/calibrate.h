// Times sample designs on this machine, and fits the cost model to them.
#pragma once

#include "base/json.h"
#include "measure/compiler.h"

namespace ff {

// The model as it is stored, with the CPU, the compiler, and for 1D and 2D the correlation on
// designs that were held out. `count` designs are timed for each.
Json calibrate(int count, const Compiler& compiler);

}  // namespace ff
