#include "report/text.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>

namespace ff {
namespace {

std::string number_text(double value, std::chars_format format, int precision) {
  std::array<char, 400> digits;  // the largest double has 309
  return {digits.data(), std::to_chars(digits.begin(), digits.end(), value, format, precision).ptr};
}

}  // namespace

std::string html_text(std::string_view text) {
  std::string safe;
  for (const char c : text) {
    if (std::string_view("&<>\"'").find(c) != std::string_view::npos) {
      safe += "&#" + std::to_string(int(c)) + ";";
    } else {
      safe += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    }
  }
  return safe;
}

std::string shell_word(std::string_view text) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '.' || c == '/' || c == '_' || c == '-';
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return std::string(text);
  return "'" + replace_all(std::string(text), "'", "'\\''") + "'";
}

std::string fixed_text(double value, int decimals) {
  return number_text(value, std::chars_format::fixed, decimals);
}

std::string speed_text(double speed) { return fixed_text(speed, speed < 100 ? 1 : 0); }

std::string significant_text(double value, int digits) {
  return number_text(value, std::chars_format::general, digits);
}

std::string replace_all(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

}  // namespace ff
