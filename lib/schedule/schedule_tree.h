// Turns a tree into stages. A stride becomes the spacing of the taps below it, and a sum becomes a
// chain of stages that each add to the one before.
#pragma once

#include "schedule/schedule.h"

namespace ff::lowering {

Schedule schedule_tree(const Node& tree);

}  // namespace ff::lowering
