// Brings text into one plain form. No step moves anything to another line.
#pragma once

#include <string>
#include <string_view>

namespace ff {

// From UTF-8, UTF-16, UTF-32 or a code page: lines end in \n, and signs and spaces are ASCII.
std::string plain_text(std::string_view bytes);

void blank_first_lines(std::string& text, int count);

// Those of shells, MATLAB and C, and Markdown's fences.
void blank_comments(std::string& text);

std::string_view trimmed(std::string_view text);

// Removes the first line from `text`, and returns it without its end.
std::string_view take_line(std::string_view& text);

// "line 12", for the line that holds `offset`.
std::string line_at(std::string_view text, std::size_t offset);

}  // namespace ff
