// How a search's wall time is shared out.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "search/decide/question.h"

namespace ff::decide {

// The stages that a deadline ends, in the order in which they run.
std::vector<std::string> stage_names();

// When a stage that starts now has to end. Both count milliseconds since 1970.
std::int64_t deadline_ms(const Question& question, const std::string& stage, std::int64_t now_ms);

// How long each of `designs` is timed for.
double timing_seconds(const Question& question, int designs);

}  // namespace ff::decide
