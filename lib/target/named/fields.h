// What the readers of named formats share.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "target/read/file_taps.h"

namespace ff {

inline constexpr char kRecursionIsNoTaps[] =
    "the filter is recursive, so these are not its taps: export its impulse response";

// Enough of the start to hold any header, so that a long table is not searched for each format.
std::string_view head_of(std::string_view text);

// What follows `label` on the first line that has it.
std::optional<std::string_view> after(std::string_view text, std::string_view label);

// The words of `part` of the text, between spaces, line ends and single commas.
std::vector<std::string_view> listed_words(std::string_view text, std::string_view part);
std::vector<double> listed_numbers(std::string_view text, std::string_view part);

// The value of a header's field that counts something, from 0 up to the most values of a filter.
int count_at(std::string_view text, std::string_view word);

// Throws an Error that gives the line of `stated`, unless the file has as many values as that says.
void check_stated_count(std::string_view text, std::string_view stated, std::size_t expected,
                        std::size_t found);

FileTaps list_taps(std::vector<double> values, const ReadOptions& options);

}  // namespace ff
