// Speed against quality.
#pragma once

#include <optional>
#include <string>

#include "report/standings.h"

namespace ff {

// An HTML figure with the frontier over all methods, each method's designs, the floor and a legend.
// Its ids start with `prefix`.
std::string frontier_plot(const TargetStandings& standings, std::optional<double> floor_db,
                          const std::string& prefix);

}  // namespace ff
