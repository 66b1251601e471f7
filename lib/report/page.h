// The report: one HTML page that asks for nothing else.
#pragma once

#include <string>

#include "report/standings.h"

namespace ff {

// The floors are those that the designs were searched for, if any. The page's commands read the
// records from `file`.
std::string report_page(const Scoreboard& standings, const search::Floors& floors,
                        const std::string& file);

}  // namespace ff
