// Constants as source code has them: literals in any base, with signs, casts, products and
// quotients.
#pragma once

#include <optional>
#include <string_view>

namespace ff {

struct NumberType {
  int bits = 0;  // of an integer; 0 for floating point
  bool is_signed = true;
  bool is_plain_int = false;  // which has 16 bits on many signal processors
};

// From the words of a declaration or a cast, such as "static const int16_t".
std::optional<NumberType> number_type(std::string_view words);

struct Constant {
  double value = 0;
  bool is_integer = false;      // in the sense of C
  bool has_remainder = false;   // C would have dropped one, in a quotient of integers
  bool has_zero_first = false;  // C would have read an integer in it as octal
  int bits_if_negative = 0;     // the width of a hexadecimal or binary word whose top bit is set
};

// Each removes what it reads from the start of `text`. An operand has no * or / outside brackets.
std::optional<Constant> take_constant(std::string_view& text);
std::optional<Constant> take_operand(std::string_view& text);

// The value in an array of that type, if it is known. Where languages or compilers differ about it,
// an Error quotes `word`. Braces may be C; other brackets are not.
double stored_value(const Constant& constant, std::string_view word, std::optional<NumberType> type,
                    bool in_braces);

}  // namespace ff
