// With one channel, a plane is laid out as a packed row is. So a plane that is split from a packed
// signal, or merged into one, can live in that signal's ring, and need not be copied.
#pragma once

#include "schedule/schedule.h"

namespace ff::lowering {

void share_rings(Schedule& schedule);

}  // namespace ff::lowering
