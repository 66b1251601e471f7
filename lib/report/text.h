// Numbers and other people's text, made fit for a page.
#pragma once

#include <string>
#include <string_view>

namespace ff {

// Safe inside an element, and inside a quoted attribute.
std::string html_text(std::string_view text);

// One word of a shell command, quoted if need be.
std::string shell_word(std::string_view text);

std::string fixed_text(double value, int decimals);
// Of millions of samples a second.
std::string speed_text(double speed);
std::string significant_text(double value, int digits);

std::string replace_all(std::string text, std::string_view from, std::string_view to);

}  // namespace ff
