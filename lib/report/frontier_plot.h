// Speed against quality.
#pragma once

#include <string>

#include "report/standings.h"

namespace ff {

// An HTML figure with each method's frontier, and a legend. Its ids start with `prefix`.
std::string frontier_plot(const TargetStandings& standings, const std::string& prefix);

}  // namespace ff
