#include "target/code/constant.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "base/error.h"
#include "base/json.h"
#include "target/text/characters.h"
#include "target/text/clean.h"
#include "target/text/numbers.h"

namespace ff {
namespace {

// As a conversion to that type does.
double converted_to(NumberType type, double value) {
  if (type.bits == 0 || !(std::abs(value) < 0x1p63)) return value;
  const auto bits = std::uint64_t(std::int64_t(value));
  if (type.is_signed) return twos_complement(bits, type.bits);
  return double(bits << (64 - type.bits) >> (64 - type.bits));
}

void skip_blanks(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
}

// The characters that C's preprocessor would take for one number.
std::string_view literal_at(std::string_view text) {
  const bool is_hex = text.starts_with("0x") || text.starts_with("0X");
  std::size_t end = 0;
  for (; end < text.size(); ++end) {
    const char before = end > 0 ? to_lower(text[end - 1]) : ' ';
    const bool after_exponent = is_hex ? before == 'p' : before == 'e' || before == 'd';
    const bool is_sign = text[end] == '+' || text[end] == '-';
    if (!is_in_name(text[end]) && text[end] != '.' && !(is_sign && after_exponent)) break;
  }
  return text.substr(0, end);
}

std::optional<Constant> hex_float(std::string_view digits) {
  if (to_lower(digits.back()) == 'f' || to_lower(digits.back()) == 'l') digits.remove_suffix(1);
  double value = 0;
  const char* end = digits.data() + digits.size();
  const auto [stop, fault] = std::from_chars(digits.data(), end, value, std::chars_format::hex);
  return fault == std::errc() && stop == end ? std::optional(Constant{value}) : std::nullopt;
}

std::optional<Constant> literal_value(std::string_view word) {
  const std::string_view integer = word.substr(0, word.find_last_not_of("uUlL") + 1);
  const char base = word.size() > 2 && word[0] == '0' ? to_lower(word[1]) : ' ';
  if (base == 'x' && word.find_first_of("pP") != npos) return hex_float(word.substr(2));
  if (base == 'x' || base == 'b') {
    const auto bits = parse_digits(integer.substr(2), base == 'x' ? 16 : 2);
    if (!bits) return {};
    const std::size_t width = (integer.size() - 2) * (base == 'x' ? 4 : 1);
    const bool has_top_bit = width > 8 && width <= 64 && *bits >> (width - 1) != 0;
    return Constant{.value = double(*bits),
                    .is_integer = true,
                    .bits_if_negative = has_top_bit ? int(width) : 0};
  }
  const bool is_integer = integer.find_first_not_of(kDigits) == npos;
  const auto value = parse_number(is_integer ? integer : word);
  if (!value) return {};
  return Constant{.value = *value,
                  .is_integer = is_integer,
                  .has_zero_first = is_integer && word[0] == '0' && *value > 7};
}

class ConstantReader {
 public:
  explicit ConstantReader(std::string_view text) : rest(text) {}

  std::optional<Constant> product() {
    std::optional<Constant> result = operand();
    while (result) {
      std::string_view ahead = rest;
      skip_blanks(ahead);
      if (!ahead.starts_with('*') && !ahead.starts_with('/')) break;
      skip_blanks(rest = ahead.substr(1));
      const std::optional<Constant> next = operand();
      if (!next) return {};
      result->value = ahead[0] == '*' ? result->value * next->value : result->value / next->value;
      result->is_integer = result->is_integer && next->is_integer;
      result->has_remainder |=
          next->has_remainder || (result->is_integer && !is_whole(result->value));
      result->has_zero_first |= next->has_zero_first;
      result->bits_if_negative = 0;
    }
    return result;
  }

  std::optional<Constant> operand() {
    constexpr int kDeepest = 16;
    if (depth_ == kDeepest) return {};
    ++depth_;
    // No space may follow a sign, or MATLAB's [1 - 2] would be two values.
    const bool is_negative = rest.starts_with('-');
    if (is_negative || rest.starts_with('+')) rest.remove_prefix(1);
    std::optional<Constant> result = rest.starts_with('(') ? cast_or_group() : literal_or_call();
    --depth_;
    if (result && is_negative) {
      result->value = -result->value;
      result->bits_if_negative = 0;
    }
    return result;
  }

  std::string_view rest;

 private:
  static std::optional<Constant> cast(NumberType type, std::optional<Constant> constant) {
    if (!constant) return {};
    constant->value = converted_to(type, constant->value);
    constant->is_integer = type.bits > 0;
    if (type.bits > 0 && !type.is_plain_int) constant->bits_if_negative = 0;
    return constant;
  }

  std::optional<Constant> group() {
    if (!rest.starts_with('(')) return {};
    skip_blanks(rest = rest.substr(1));
    const std::optional<Constant> inside = product();
    skip_blanks(rest);
    if (!rest.starts_with(')')) return {};
    rest.remove_prefix(1);
    return inside;
  }

  std::optional<Constant> cast_or_group() {
    const auto is_in_type = [](char c) { return is_in_name(c) || c == ' ' || c == ':'; };
    const std::string_view words(rest.begin() + 1,
                                 std::find_if_not(rest.begin() + 1, rest.end(), is_in_type));
    const auto type =
        rest.substr(1 + words.size()).starts_with(')') ? number_type(words) : std::nullopt;
    if (!type) return group();
    skip_blanks(rest = rest.substr(words.size() + 2));
    return cast(*type, operand());
  }

  // A call is a cast too: float(1), np.float32(1), static_cast<float>(1).
  std::optional<Constant> literal_or_call() {
    std::string_view word = literal_at(rest);
    if (word.empty()) return {};
    if (word == "static_cast") word = rest.substr(0, rest.substr(0, 64).find('>') + 1);
    rest.remove_prefix(word.size());
    if (!rest.starts_with('(')) return literal_value(word);
    // A macro in capitals, such as Q15(0.5), does more than a cast.
    const bool is_macro = word != lowered(word) && !word.ends_with("_T");
    const auto type = is_macro ? std::nullopt : number_type(word);
    return type ? cast(*type, group()) : std::nullopt;
  }

  int depth_ = 0;
};

template <class Read>
std::optional<Constant> take_with(std::string_view& text, Read read) {
  ConstantReader reader(text);
  const std::optional<Constant> constant = (reader.*read)();
  if (constant) text = reader.rest;
  return constant;
}

}  // namespace

std::optional<NumberType> number_type(std::string_view words) {
  std::optional<NumberType> type;
  bool is_unsigned = false;
  while (!words.empty()) {
    std::string name = lowered(take_name(words));
    if (name.empty() && !words.empty()) words.remove_prefix(1);
    if (name.ends_with("_t")) name.resize(name.size() - 2);
    if (is_among(name, "float float16 float32 float64 double real real32 real64 single f32 f64")) {
      return NumberType{};
    }
    is_unsigned = is_unsigned || is_among(name, "unsigned uint* u8 u16 u32 u64 uchar ushort");
    if (name.starts_with('u'))
      name = is_among(name, "u8 u16 u32 u64") ? "i" + name.substr(1) : name.substr(1);
    if (is_among(name, "int8 i8 s8 q7 char")) type = NumberType{8};
    if (is_among(name, "int16 i16 s16 q15 fract16 short")) type = NumberType{16};
    if (is_among(name, "int32 i32 s32 q31 fract32")) type = NumberType{32};
    if (is_among(name, "int64 i64 s64 q63")) type = NumberType{64};
    if (name == "long") type = NumberType{64, true, true};
    if (name == "int" && !type) type = NumberType{32, true, true};
  }
  if (type) type->is_signed = !is_unsigned;
  return type;
}

std::optional<Constant> take_constant(std::string_view& text) {
  return take_with(text, &ConstantReader::product);
}

std::optional<Constant> take_operand(std::string_view& text) {
  return take_with(text, &ConstantReader::operand);
}

double stored_value(const Constant& constant, std::string_view word, std::optional<NumberType> type,
                    bool in_braces) {
  if (in_braces && constant.has_remainder) {
    throw Error("C drops the remainder of " + in_quotes(word) + ": write it with a decimal point");
  }
  if (in_braces && constant.has_zero_first) {
    throw Error("C reads " + in_quotes(word) + " as octal: remove the zeros in front");
  }
  // With a word that is narrower than its type, the sign may have been meant or not.
  const int width = constant.bits_if_negative;
  if (width > 0 && (!type || (type->is_plain_int && type->is_signed && width < type->bits))) {
    throw Error(in_quotes(word) + " may be negative or not: declare a type such as int16_t");
  }
  return type && constant.is_integer && !constant.has_remainder
             ? converted_to(*type, constant.value)
             : constant.value;
}

}  // namespace ff
