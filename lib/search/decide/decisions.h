// The decisions that ff-decide offers to the search's rules, by name.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "search/decide/entry.h"
#include "search/decide/question.h"

namespace ff::decide {

// What a decision may ask for.
struct Case {
  Question question;
  int round = 1, turn = 1;
  std::string stage = "rounds", name = "filter";
  std::vector<std::string> sources;
  std::function<Entries()> designs;  // reads the sources
  std::function<void(const std::string&)> warn;
};

using Lines = std::vector<std::string>;
const std::map<std::string, Lines (*)(const Case&)>& decisions();

}  // namespace ff::decide
