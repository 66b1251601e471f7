// What the readers of text share.
#pragma once

#include <string_view>

namespace ff {

inline constexpr auto npos = std::string_view::npos;

// Whatever the locale.
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

}  // namespace ff
