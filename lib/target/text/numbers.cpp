#include "target/text/numbers.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "base/error.h"
#include "base/json.h"
#include "base/limits.h"
#include "target/text/characters.h"
#include "target/text/clean.h"

namespace ff {
namespace {

bool is_inner_comma(std::string_view line, std::size_t at) {
  return at > 0 && at + 1 < line.size() && is_digit(line[at - 1]) && is_digit(line[at + 1]);
}

// What the words of a text say about its commas, when each between digits is taken as decimal.
struct CommaEvidence {
  std::size_t words = 0, lines = 0, with_comma = 0;
  bool separates = false;          // 1,2,3 or 1,-2 or 0.5,1
  bool is_decimal = false;         // 0,05 or -0,5 or 1,5e-3
  bool all_thousands = true;       // 1,234
  bool all_below_one = true;       // 0,25
  bool counts_up = true;           // 0,7 then 1,9 then 2,7
  bool has_long_fraction = false;  // 0,25
  std::optional<double> last_whole = {};

  void add(std::string_view word, bool quoted) {
    ++words;
    separates = separates || word.find('.') != npos;
    const std::size_t comma = word.find(',');
    if (comma == npos) return;
    ++with_comma;
    const std::string_view whole = word.substr(0, comma), fraction = word.substr(comma + 1);
    const bool below_one = whole == "0" || whole == "-0";
    separates = separates || !parse_number(word);
    is_decimal = is_decimal || quoted || whole == "-0" || fraction.find_first_of("eEdD") != npos ||
                 (fraction.size() > 1 && fraction[0] == '0');
    all_thousands = all_thousands && !below_one && fraction.size() == 3 && is_digit(fraction[2]) &&
                    is_digit(fraction[1]);
    all_below_one = all_below_one && below_one;
    has_long_fraction = has_long_fraction || fraction.size() > 1;
    const std::optional<double> value = parse_number(whole);
    counts_up = counts_up && value && (!last_whole || *value == *last_whole + 1);
    last_whole = value;
  }
};

CommaEvidence comma_evidence(std::string_view lines) {
  CommaEvidence evidence;
  while (!lines.empty() && !evidence.separates) {
    const std::string_view line = take_line(lines);
    const bool quoted = line.find('"') != npos;
    const std::size_t before = evidence.words;
    for (const std::string_view word : split_words(line, true)) {
      if (!word.empty()) evidence.add(word, quoted);
    }
    evidence.lines += evidence.words > before ? 1 : 0;
    evidence.separates = evidence.separates || (!quoted && line.find(",-") != npos);
  }
  return evidence;
}

}  // namespace

std::optional<double> parse_number(std::string_view word) {
  std::array<char, 400> plain;  // holds the longest double that printf's %f writes
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  if (word.size() > 1 && std::string_view("fFlL").find(word.back()) != npos &&
      (is_digit(word[word.size() - 2]) || word[word.size() - 2] == '.')) {
    word.remove_suffix(1);
  }
  if (word.empty() || word.size() > plain.size()) return {};
  const char* end = std::ranges::transform(word, plain.data(), [](char c) {
                      return c == ',' ? '.' : c == 'd' || c == 'D' ? 'e' : c;
                    }).out;
  double value = 0;
  const auto [stop, fault] = std::from_chars(plain.data(), end, value);
  if (stop != end) return {};
  // Too small is zero; too large has no value.
  const bool tiny = std::string_view(plain.data(), end).find('-', 1) != npos;
  return fault == std::errc() || tiny ? std::optional(value) : std::nullopt;
}

std::optional<std::uint64_t> parse_digits(std::string_view word, int radix) {
  std::uint64_t value = 0;
  const auto [stop, fault] = std::from_chars(word.data(), word.data() + word.size(), value, radix);
  if (fault != std::errc() || stop != word.data() + word.size()) return {};
  return value;
}

double twos_complement(std::uint64_t bits, int width) {
  return double(std::int64_t(bits << (64 - width)) >> (64 - width));
}

bool is_number(std::string_view word) { return parse_number(word).has_value(); }

bool is_whole(double value) { return value == std::floor(value); }

bool starts_like_number(std::string_view word) {
  const std::size_t digit = word.find_first_of(kDigits);
  return parse_number(word) || (digit <= 2 && word.find_first_not_of("+-.") >= digit) ||
         (digit == 2 && word[1] == '.') || word.starts_with("...");
}

std::vector<std::string_view> split_words(std::string_view line, bool decimal_commas) {
  std::vector<std::string_view> words;
  const auto is_separator = [&](std::size_t at) {
    return line[at] == ';' || line[at] == '|' ||
           (line[at] == ',' && !(decimal_commas && is_inner_comma(line, at)));
  };
  const auto is_space = [&](std::size_t at) { return line[at] == ' ' || line[at] == '\t'; };
  bool cell_is_empty = true;
  for (std::size_t at = 0; at < line.size();) {
    std::size_t end = at + 1;
    if (is_separator(at)) {
      if (cell_is_empty) words.emplace_back();
      cell_is_empty = true;
    } else if (!is_space(at)) {
      cell_is_empty = false;
      const bool is_quote = line[at] == '"' || line[at] == '\'';
      if (const std::size_t close = is_quote ? line.find(line[at], end) : npos; close != npos) {
        words.push_back(trimmed(line.substr(end, close - end)));
        end = close + 1;
      } else {
        while (end < line.size() && !is_space(end) && !is_separator(end)) ++end;
        words.push_back(line.substr(at, end - at));
      }
    }
    if (words.size() > limits::kTaps) check_tap_count(words.size());
    at = end;
  }
  while (!words.empty() && words.back().empty()) words.pop_back();
  return words;
}

void append_number(std::string_view word, std::vector<double>& values) {
  if (word.empty()) throw Error("a value is missing between two separators");
  if (word.find("..") != npos) throw Error("the printout is shortened with \"...\": print it all");
  const std::optional<double> value = parse_number(word);
  if (!value) throw Error(in_quotes(word.substr(0, 40)) + " is not a number");
  check_value_count(values.size() + 1);
  values.push_back(*value);
}

double number_at(std::string_view text, std::string_view word, const ReadOptions& options) try {
  std::vector<double> value;
  append_number(word, value);
  if (word.find(',') != npos &&
      (options.decimal ? options.decimal == "point" : comma_evidence(word).all_thousands)) {
    throw Error("the comma in " + in_quotes(word) + " may not be decimal: give --decimal comma");
  }
  return value.front();
} catch (const Error& error) {
  fail_at(text, word, error.what());
}

bool has_decimal_commas(std::string_view lines, const ReadOptions& options) {
  if (options.decimal) return options.decimal == "comma";
  if (lines.find(',') == npos) return false;
  const CommaEvidence seen = comma_evidence(lines);
  if (seen.separates || seen.with_comma == 0) return false;
  if (seen.all_thousands) {
    throw Error("a comma may be decimal or mark thousands: give --decimal comma, or remove them");
  }
  // Where something else separates the values, or some have no comma, it is no separator.
  if (seen.is_decimal || seen.words > seen.lines || seen.with_comma < seen.words) return true;
  if (seen.all_below_one && (seen.has_long_fraction || seen.lines > 2)) return true;
  constexpr std::size_t kTallestPair = 4;  // more rows are no kernel of two integer columns
  if (!seen.counts_up && seen.lines > kTallestPair && !options.column && options.dims != 2) {
    return true;
  }
  throw Error(
      "the commas may be decimal or split columns: give --decimal comma or --decimal point");
}

}  // namespace ff
