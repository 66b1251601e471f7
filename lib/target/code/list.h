// Values in brackets, as C, JSON, MATLAB and NumPy write them.
#pragma once

#include <optional>
#include <string_view>

#include "target/code/constant.h"
#include "target/read/file_taps.h"

namespace ff {

// The offset of the bracket that opens the values, if they are in brackets.
std::optional<std::size_t> list_start(std::string_view text, bool as_released = false);

// What the code before a list says about it.
struct ListRules {
  bool is_assigned = false;  // then it was typed as code, and is no printout
  std::optional<NumberType> type = {};
};

struct List {
  Grid values;
  std::size_t end = 0;  // the offset after its last bracket
  bool has_commas = false;
};

List read_list(std::string_view text, std::size_t start, const ListRules& rules,
               const ReadOptions& options);

}  // namespace ff
