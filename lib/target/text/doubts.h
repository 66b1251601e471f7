// Signs that a table's numbers are not all taps, or that some taps are outside the table. Each
// check throws an Error with the line, and the option that settles it.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "target/read/file_taps.h"

namespace ff {

// What people call the values of a filter, and a factor for them, as lists for is_among.
inline constexpr std::string_view kTapNames =
    "b h ir num numerator tap taps coef* kernel weights values samples data";

inline constexpr std::string_view kFactorNames = "gain scal* factor divi* multipl* shift norm*";

struct TableText {
  std::string_view source, text;  // with and without comments, at the same offsets
  std::string_view body;          // the part of `text` that has the values
  std::span<const std::string_view> titles;
};

inline std::string_view with_comments(const TableText& where, std::string_view part) {
  return where.source.substr(part.data() - where.text.data(), part.size());
}

// The option that passes over the line of `part` and all before it, such as "--skip 3".
std::string skip_past(std::string_view text, std::string_view part);

// A header that names frequencies or decibels.
void refuse_named_levels(const TableText& where, const ReadOptions& options);

// A first row that numbers the columns.
void refuse_header_row(const TableText& where, const Grid& table, const ReadOptions& options);

// Numbers in the titles, a count or a rate before the taps, or digits that may not be decimal.
void refuse_stray_numbers(const TableText& where, const Grid& taps, const ReadOptions& options);

}  // namespace ff
