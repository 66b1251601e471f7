// Lowering: the passes that lead from a tree to a schedule, in their order.
#pragma once

#include <functional>
#include <string>

#include "design/validate.h"
#include "schedule/schedule.h"

namespace ff::lowering {

// Runs every pass. `dump`, if set, is given the design as text after each.
Schedule make_schedule(Node tree, const Shape& shape,
                       const std::function<void(const std::string&)>& dump = {});

// Runs the passes that decide which kernels do how much work. Buffers are not planned.
Schedule make_stages(Node tree, const Shape& shape);

}  // namespace ff::lowering
