// Xilinx .coe: statements such as "Radix = 16;", then the values. A semicolon also starts a
// comment.
#include <algorithm>
#include <bit>
#include <cmath>

#include "base/error.h"
#include "base/json.h"
#include "target/named/fields.h"
#include "target/named/named.h"
#include "target/text/characters.h"
#include "target/text/clean.h"
#include "target/text/numbers.h"

namespace ff {
namespace {

constexpr std::string_view kCoeData = "coefdata memory_initialization_vector memdata";
constexpr std::string_view kCoeRadix = "radix memory_initialization_radix";
constexpr std::string_view kCoeWidth = "coefficient_width coef_width data_width";

// The keyword, in lower case, if the text goes on with a statement. It is removed with its "=".
std::string take_keyword(std::string_view& text) {
  std::string_view rest = text;
  const std::string_view name = take_name(rest);
  if (name.empty() || !take(rest, "=")) return "";
  text = rest;
  return lowered(name);
}

struct CoeFields {
  std::string_view radix, width, count, data;
  std::string_view stray;  // the first line that is neither a statement nor a comment
  bool has_data = false, is_closed = false;
};

CoeFields coe_fields(std::string_view rest) {
  CoeFields fields;
  while (take(rest, "") && !rest.empty()) {
    const std::string keyword = take_keyword(rest);
    if (keyword.empty()) {
      const std::string_view line = take_line(rest);
      if (fields.stray.empty() && std::string_view(";#%*/").find(line[0]) == npos)
        fields.stray = line;
      continue;
    }
    const bool is_data = is_among(keyword, kCoeData);
    const std::size_t end = rest.find_first_of(is_data ? ";" : ";\n");
    const std::string_view value = rest.substr(0, end);
    if (is_among(keyword, kCoeRadix)) fields.radix = trimmed(value);
    if (is_among(keyword, kCoeWidth)) fields.width = trimmed(value);
    if (keyword == "number_of_taps") fields.count = trimmed(value);
    if (is_data && fields.has_data && fields.stray.empty()) fields.stray = value;
    if (is_data) {
      fields.data = value;
      fields.has_data = true;
      fields.is_closed = end != npos;
    }
    const bool has_semicolon = rest.substr(value.size()).starts_with(';');
    rest.remove_prefix(std::min(value.size() + 1, rest.size()));
    // The rest of the line is a comment, unless it is plainly another statement or more values.
    std::string_view ahead = rest, line = rest.substr(0, rest.find('\n'));
    const std::string next = take_keyword(ahead);
    const bool has_values =
        is_data && parse_number(trimmed(line.substr(0, line.find_first_of(",;"))));
    if (has_semicolon && !has_values && !is_among(next, kCoeData) && !is_among(next, kCoeRadix) &&
        !is_among(next, kCoeWidth)) {
      take_line(rest);
    }
  }
  return fields;
}

double sum_as_signed(const std::vector<std::uint64_t>& words, int width) {
  double sum = 0;
  for (const std::uint64_t word : words) sum += std::abs(twos_complement(word, width));
  return sum;
}

// Without a stated width, Xilinx has negative values fill their first digit with ones.
int implied_width(std::string_view text, const std::vector<std::string_view>& words,
                  const std::vector<std::uint64_t>& bits, int digit_bits) {
  const auto [shortest, longest] = std::ranges::minmax(words, {}, &std::string_view::size);
  const int width = int(std::min<std::size_t>(longest.size() * digit_bits, 64));
  const int used = int(std::bit_width(std::ranges::max(bits)));
  const bool is_clear =
      used == width ? shortest.size() == longest.size()
                    : used == 0 || 4 * sum_as_signed(bits, used) > sum_as_signed(bits, width);
  if (!is_clear) {
    fail_at(text, longest,
            "some values may be negative or not: add a line such as Coefficient_Width = 16;");
  }
  return width;
}

std::vector<double> coe_words(std::string_view text, const CoeFields& fields, int radix) {
  const std::vector<std::string_view> words = listed_words(text, fields.data);
  std::vector<std::uint64_t> bits;
  std::vector<double> values;
  for (const std::string_view word : words) {
    const bool is_negative = word.starts_with('-');
    const auto digits = parse_digits(word.substr(is_negative ? 1 : 0), radix);
    if (!digits)
      fail_at(text, word, in_quotes(word) + " is not a number in radix " + std::to_string(radix));
    bits.push_back(*digits);
    values.push_back(is_negative ? -double(*digits) : double(*digits));
  }
  if (words.empty() || fields.data.find('-') != npos) return values;
  const int width = fields.width.empty() ? implied_width(text, words, bits, radix == 2 ? 1 : 4)
                                         : count_at(text, fields.width);
  if (width < 1 || width > 64) fail_at(text, fields.width, "the width must be from 1 to 64");
  for (std::size_t i = 0; i < bits.size(); ++i) {
    values[i] = twos_complement(bits[i], width);
    const int used = int(std::bit_width(bits[i]));
    const bool only_extends_sign =
        used > width && used % 4 == 0 && twos_complement(bits[i], used) == values[i];
    if (used > width && !only_extends_sign) {
      fail_at(text, words[i],
              in_quotes(words[i]) + " has more than " + std::to_string(width) + " bits");
    }
  }
  return values;
}

}  // namespace

MaybeTaps read_coe(std::string_view text, const ReadOptions& options) {
  const std::string_view start = coe_fields(head_of(text)).data;
  if (start.data() == nullptr || trimmed(start).starts_with('[') || trimmed(start).starts_with('{'))
    return {};
  const CoeFields fields = coe_fields(text);
  if (!fields.stray.empty()) {
    fail_at(text, fields.stray,
            in_quotes(fields.stray.substr(0, 40)) +
                " is outside the one list of values, which a semicolon ends");
  }
  if (!fields.is_closed && (!fields.data.ends_with('\n') || trimmed(fields.data).ends_with(','))) {
    throw Error("the file is truncated: no semicolon ends the values");
  }
  if (fields.radix.empty()) throw Error("the .coe file has no line such as Radix = 10;");
  const int radix = count_at(text, fields.radix);
  if (radix != 2 && radix != 10 && radix != 16)
    fail_at(text, fields.radix, "the radix must be 2, 10 or 16");
  std::vector<double> values =
      radix == 10 ? listed_numbers(text, fields.data) : coe_words(text, fields, radix);
  if (!fields.count.empty())
    check_stated_count(text, fields.count, count_at(text, fields.count), values.size());
  return list_taps(std::move(values), options);
}

}  // namespace ff
