// Brings text into one plain form. No step moves anything to another line.
#pragma once

#include <string>
#include <string_view>

namespace ff {

// From UTF-8, UTF-16, UTF-32 or a code page: lines end in \n, and signs and spaces are ASCII.
std::string plain_text(std::string_view bytes);

void blank_first_lines(std::string& text, int count);

// Puts spaces in place of a part of the text, but keeps its lines.
void blank(std::string& text, std::string_view part);

// Blanks those of shells, MATLAB and C, and Markdown's fences.
std::string without_comments(std::string_view source);

std::string_view trimmed(std::string_view text);

// Removes the first line from `text`, and returns it without its end.
std::string_view take_line(std::string_view& text);

// Removes the first word, after any spaces: the run of letters, digits and underscores.
std::string_view take_name(std::string_view& text);

// Removes `start`, and any spaces before it, if the text has it.
bool take(std::string_view& text, std::string_view start);

std::string lowered(std::string_view text);

// Whether `word` is one of the `list`, which spaces divide. One there that ends in * is a stem.
bool is_among(std::string_view word, std::string_view list);

// Whether any run of letters in `text` is among the list, in either case.
bool mentions(std::string_view text, std::string_view list);

// Throws an Error that gives the line on which `part` of the text starts.
[[noreturn]] void fail_at(std::string_view text, std::string_view part, const std::string& cause);

// "line 12", for the line that holds `offset`.
std::string line_at(std::string_view text, std::size_t offset);

}  // namespace ff
