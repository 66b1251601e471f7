// Numbers in text, whatever the locale of the writer or the reader.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "target/read/file_taps.h"

namespace ff {

// Takes a decimal point or comma, E or D before the exponent, and the suffixes of C.
std::optional<double> parse_number(std::string_view word);

// Digits alone, of either case, with a value that fits in 64 bits.
std::optional<std::uint64_t> parse_digits(std::string_view word, int radix);

// What a word of `width` bits means as a signed integer.
double twos_complement(std::uint64_t bits, int width);

bool is_number(std::string_view word);
bool is_whole(double value);

// Also true of a mistyped number.
bool starts_like_number(std::string_view word);

// Cuts a line at white space, semicolons and bars, and at commas unless they are decimal or quoted.
// An empty word stands for an empty cell; those at the end are left out.
std::vector<std::string_view> split_words(std::string_view line, bool decimal_commas);

// Appends the word's value, or throws an Error that says what is wrong with it.
void append_number(std::string_view word, std::vector<double>& values);

// The value of `word`, a part of the text. An Error gives its line.
double number_at(std::string_view text, std::string_view word, const ReadOptions& options);

// Whether the commas between digits in these lines of numbers are decimal ones.
bool has_decimal_commas(std::string_view lines, const ReadOptions& options);

}  // namespace ff
