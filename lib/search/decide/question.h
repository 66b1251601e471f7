// What a user asks of a search, and how much work that warrants.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "search/rank/floors.h"

namespace ff::decide {

struct Question {
  search::Floors floors = {};
  bool compare = false;  // search the whole frontier, and the baselines
  bool hurried = false;  // the user has interrupted, and wants the best so far
  double budget_seconds = 120;
  std::uint64_t started_ms = 0;  // since 1970
  int targets = 1;
  std::uint64_t seed = 0;
  std::optional<int> round_size = {}, patience = {};
  int most_rounds = 1000, most_candidates = 1000;

  // A budget above the default asks for the last few percent too, and so does a comparison.
  bool is_thorough() const { return compare || budget_seconds > Question().budget_seconds; }
};

}  // namespace ff::decide
