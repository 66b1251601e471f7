// The code before a list of values, back to the start of its statement.
#pragma once

#include <string_view>

namespace ff {

// In `static const float k[3][N] = 0.5 * f(`, these are the words before k, k, [3][N] and 0.5 * f(.
struct Declaration {
  std::string_view type = {}, name = {}, sizes = {}, lead = {};
  bool has_equals_sign = false;
};

Declaration declaration_before(std::string_view text, std::size_t list);

}  // namespace ff
