// What the readers of text share.
#pragma once

#include <string_view>

namespace ff {

inline constexpr auto npos = std::string_view::npos;

// Whatever the locale.
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr char to_lower(char c) { return c >= 'A' && c <= 'Z' ? char(c - 'A' + 'a') : c; }
constexpr bool is_letter(char c) { return to_lower(c) >= 'a' && to_lower(c) <= 'z'; }
constexpr bool is_in_name(char c) { return is_letter(c) || is_digit(c) || c == '_'; }

inline constexpr std::string_view kDigits = "0123456789", kSpaces = " \t\n";

}  // namespace ff
