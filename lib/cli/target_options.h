// The arguments that name a target, which ff-target and ff-find share.
#pragma once

#include <vector>

#include "cli/options.h"
#include "target/request.h"

namespace ff {

std::vector<Option> target_options(TargetRequest& request);

}  // namespace ff
