// A schedule as text, for people.
#pragma once

#include <string>

#include "schedule/schedule.h"

namespace ff::lowering {

// One line for each stage, and then one for each signal that a pass has planned.
std::string schedule_text(const Schedule& schedule);

}  // namespace ff::lowering
