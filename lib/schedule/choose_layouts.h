// Keeps the layout of the image through the outermost vertical resamplers, which do nearly all the
// work, and inserts the changes to and from planes with borders around the rest.
#pragma once

#include "schedule/schedule.h"

namespace ff::lowering {

void choose_layouts(Schedule& schedule);

}  // namespace ff::lowering
