// The report: one HTML page that asks for nothing else.
#pragma once

#include <string>

#include "report/standings.h"

namespace ff {

// The page's commands read the records from `file`.
std::string report_page(const Scoreboard& standings, const std::string& file);

}  // namespace ff
