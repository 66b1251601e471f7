// What a search came to, in words: the top of the report, and what ff-find prints.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "report/standings.h"

namespace ff {

struct Verdict {
  std::string headline;
  std::vector<std::pair<std::string, std::string>> details = {};  // each with its label
};

// On the lowered design, or else on the fastest that meets the floors.
Verdict verdict_on(const TargetStandings& standings, const search::Floors& floors);

// Each target's verdict, for the terminal. If some cannot meet the floors, it is only those, a line
// each.
std::string summary_text(const Scoreboard& standings, const search::Floors& floors);

}  // namespace ff
