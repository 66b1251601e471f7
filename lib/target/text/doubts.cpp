#include "target/text/doubts.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/json.h"
#include "target/read/levels.h"
#include "target/text/characters.h"
#include "target/text/clean.h"
#include "target/text/columns.h"
#include "target/text/numbers.h"

namespace ff {
namespace {

// Words that tell what the number before or after them is.
constexpr std::string_view kUnitNames =
    "hz khz mhz ghz db* s ms us sec* tap taps sample* point* pt bit bits x by px pixel* coef* "
    "channel* deg* m cm mm v order*";
constexpr std::string_view kMeasureNames =
    "rate samplerate samplingrate sampling fs sr fc freq* cutoff corner passband stopband band* "
    "transition ripple atten* sigma radius beta alpha delay latency interval version v rev*";
constexpr std::string_view kCountNames =
    "order length len size count number n ntaps numtaps width height rows cols columns type bits "
    "index channels date* id";

std::string_view first_row_of(const TableText& where) {
  return where.body.substr(0, where.body.find('\n'));
}

// As a title or a setting has. The name of a column may have one inside, as "Channel 1 (dB)" does.
bool has_number(std::string_view line) {
  const std::string_view first = line.substr(0, line.find_first_of(",;\t"));
  if (std::ranges::any_of(split_words(first, false), starts_like_number)) return true;
  for (std::size_t at = first.size(); at < line.size(); at = line.find_first_of(",;\t", at + 1)) {
    if (starts_like_number(trimmed(line.substr(at + 1, 4)))) return true;
  }
  return false;
}

// Cut also at signs that join a name to its value, but not inside a time of day.
std::vector<std::string_view> title_words(std::string_view title) {
  std::vector<std::string_view> words;
  for (std::string_view word : split_words(title, true)) {
    while (!word.empty()) {
      const char* ends = is_digit(word.front()) ? "=()[]* " : ":=()[]* ";
      const std::size_t end = std::min(word.find_first_of(ends), word.size());
      if (end > 0) words.push_back(word.substr(0, end));
      word.remove_prefix(std::min(end + 1, word.size()));
    }
  }
  return words;
}

bool is_quotient(std::string_view word) {
  const std::size_t bar = word.find('/');
  return bar != npos && parse_number(word.substr(0, bar)) == 1 &&
         parse_number(word.substr(bar + 1));
}

// Whether the number that is word `i` of a title plainly is neither a tap nor a factor for them.
bool is_title_number(const std::vector<std::string_view>& words, std::size_t i, double value,
                     const Grid& taps, bool all_whole) {
  const std::string_view before = i > 0 ? words[i - 1] : "", earlier = i > 1 ? words[i - 2] : "";
  const std::string_view after = i + 1 < words.size() ? words[i + 1] : "";
  // A word may stand between the name and the value, as in "Rate (Hz): 8000" or "divided by 16".
  const std::string_view name = mentions(before, "by of is hz khz db ms s") ? earlier : before;
  if (mentions(name, kFactorNames))
    return value == (mentions(after, "db") || mentions(before, "db") ? 0 : 1);
  const bool is_count = parse_digits(words[i], 10).has_value();
  if (is_count && value > 1 && (value == taps.width || value == taps.height)) return true;
  if (mentions(name, kTapNames)) return false;
  if (mentions(after, kUnitNames) || mentions(name, kMeasureNames)) return true;
  if (!is_count || mentions(name, kCountNames)) return is_count;
  // What is left may number or date the title, as in "Filter 2", unless it follows a label.
  const std::string_view gap(i > 0 ? before.end() - 1 : words[i].begin(), words[i].begin());
  const bool is_inside = i > 0 && !after.empty(), is_year = value >= 1980 && value <= 2100;
  return gap.find_first_of(":=") == npos && (is_inside || is_year || (!all_whole && value > 0) ||
                                             mentions(name, "filter table sheet channel"));
}

void refuse_title_numbers(const TableText& where, const Grid& taps) {
  const bool all_whole = std::ranges::all_of(taps.values, is_whole);
  for (auto title = where.titles.rbegin(); title != where.titles.rend(); ++title) {
    const std::vector<std::string_view> words = title_words(*title);
    for (std::size_t i = 0; i < words.size(); ++i) {
      // Not "Inf" or "NaN", which may be words or names.
      const auto value = is_letter(words[i][0]) ? std::nullopt : parse_number(words[i]);
      if (value ? is_title_number(words, i, *value, taps, all_whole) : !is_quotient(words[i]))
        continue;
      fail_at(where.text, *title,
              in_quotes(words[i]) + " may be a tap, or a factor for the taps; if it is neither, " +
                  "pass the line with " + skip_past(where.text, *title));
    }
  }
}

// As from a memory file: words of one length, with zeros in front or with letters in the titles.
void refuse_other_radix(const TableText& where) {
  std::string_view rest = where.body, doubtful;
  if (rest.find_first_not_of("0123456789eEdDfF,; \t\n") != npos) return;
  std::size_t length = 0, count = 0;
  while (!rest.empty()) {
    for (const std::string_view word : split_words(take_line(rest), false)) {
      if (count++ == 0) length = word.size();
      if (word.size() != length || length < 2) return;
      if (doubtful.empty() && (word[0] == '0' || !parse_digits(word, 10))) doubtful = word;
    }
  }
  const std::string_view title = where.titles.empty() ? "" : trimmed(where.titles.back());
  if (title.size() == length && parse_digits(title, 16)) doubtful = title;
  if (doubtful.empty() || count < 2) return;
  fail_at(where.text, doubtful,
          in_quotes(doubtful) + " may be hexadecimal or binary, which needs a header as in a " +
              ".coe file; if the values are decimal, give --decimal point");
}

bool is_symmetric(std::span<const double> values) {
  return std::equal(values.begin(), values.end(), values.rbegin());
}

bool is_usual_rate(double value) {
  return value >= 8000 && (std::fmod(value, 11025) == 0 || std::fmod(value, 8000) == 0);
}

// How many of the first values are whole numbers of another kind than the rest: a rate, a count.
std::size_t count_header_values(std::span<const double> values) {
  constexpr std::size_t kMostHeaderValues = 4, kFewestTaps = 3;
  std::size_t found = 0;
  for (std::size_t count = 1; count <= kMostHeaderValues && count + kFewestTaps <= values.size();
       ++count) {
    const double last = values[count - 1];
    if (!is_whole(last) || last < 1 || std::isinf(last)) break;
    const std::span<const double> rest = values.subspan(count);
    const auto [least, most] = std::ranges::minmax(rest);
    const double peak = std::max(-least, most), size = double(rest.size());
    const bool has_fractions = !std::ranges::all_of(rest, is_whole);
    const bool mirrors = is_symmetric(rest) && !is_symmetric(values);
    if (last == size          ? (has_fractions && last > 2 * peak) || mirrors || size > 16
        : is_usual_rate(last) ? last > peak || mirrors || last > 100 * std::abs(rest[0])
                              : (has_fractions || mirrors) && last > std::max(4.0, 8 * peak)) {
      found = count;
    }
  }
  return found;
}

// pandas names a lone column 0, and writes every value below it with a point. But many filters
// start with 0 too, so it takes a zero that is spelled otherwise, or a spoilt symmetry.
bool starts_with_column_name(const TableText& where, std::span<const double> values) {
  std::string_view rest = where.body;
  if (trimmed(take_line(rest)) != "0") return false;
  constexpr std::size_t kMostTyped = 4;  // so short a list is symmetric by chance
  const bool is_likely = (values.size() > kMostTyped && is_symmetric(values.subspan(1))) ||
                         rest.starts_with("0.0\n") || rest.find("\n0.0\n") != npos;
  while (is_likely && !rest.empty()) {
    const std::string_view line = trimmed(take_line(rest));
    if (!line.empty() && line.find_first_of(".e") == npos) return false;
  }
  return is_likely;
}

// The first values may have comments that name them, as in "48000 // sample rate".
std::size_t count_named_values(const TableText& where) {
  std::size_t rows = 0, found = 0;
  for (std::string_view rest = where.body; !rest.empty();) {
    const std::string_view line = take_line(rest), whole = with_comments(where, line);
    if (trimmed(line).empty()) continue;
    if (whole == line) return found;
    ++rows;
    if (mentions(whole, "rate fs hz length order count number size taps interval gain scale")) {
      found = rows;
    }
  }
  return 0;
}

void refuse_leading_values(const TableText& where, const Grid& taps) {
  if (taps.width > 1 && taps.height > 1) return;
  std::size_t count = std::max(count_header_values(taps.values), count_named_values(where));
  if (count == 0 && starts_with_column_name(where, taps.values)) count = 1;
  if (count == 0) return;
  const std::string doubt = "the first value may be a rate, a count or a name, and no tap: ";
  if (taps.height == 1) {
    fail_at(where.text, where.body, doubt + "remove it, or keep it with --skip 0");
  }
  std::string_view rest = where.body, line;
  while (count > 0 && !rest.empty()) count -= trimmed(line = take_line(rest)).empty() ? 0 : 1;
  fail_at(where.text, where.body,
          doubt + "pass it with " + skip_past(where.text, line) + ", or keep it with --skip 0");
}

}  // namespace

std::string skip_past(std::string_view text, std::string_view part) {
  return "--skip " + std::to_string(1 + std::count(text.data(), part.data(), '\n'));
}

void refuse_named_levels(const TableText& where, const ReadOptions& options) {
  const std::vector<std::string_view> row = split_words(first_row_of(where), false);
  std::string_view above = where.source.substr(0, where.body.data() - where.text.data());
  // The header may be a comment, and the units may have a line of their own.
  for (int lines = 0; lines < 2 && !(above = trimmed(above)).empty(); ++lines) {
    std::string_view header = above.substr(above.rfind('\n') + 1);
    above.remove_suffix(header.size());
    header.remove_prefix(std::min(header.find_first_not_of("#%*/; \t\""), header.size()));
    if (has_number(header) || mentions(header, "time impulse coef* tap taps")) return;
    const std::string_view first = header.substr(0, header.find_first_of(",;\t"));
    const bool has_frequency = mentions(header, "freq* frec* quence hz khz omega rad") ||
                               (first != header && mentions(first, "f w"));
    const bool has_level =
        mentions(header, "db* spl mag* level ampl* gain phase raw response real");
    const bool is_header = header.find_first_of(",;\t") != npos || has_level;
    if ((has_frequency && is_header && row.size() > 1) ||
        (mentions(header, "db dbfs spl") && !options.column)) {
      fail_at(where.source, header,
              in_quotes(header) + " heads " + kLevelsAreNoTaps +
                  "; if it is only a title, pass it with " + skip_past(where.source, header));
    }
  }
}

void refuse_header_row(const TableText& where, const Grid& table, const ReadOptions& options) {
  if (options.skip || table.width < 2 || table.height < 2) return;
  if (table.height > 2 && table.width < table.height && rises_evenly(table, 0)) return;
  const double first = table.values[0];
  for (int x = 0; x < table.width; ++x) {
    if (table.values[x] != first + x || !is_whole(first)) return;
  }
  const auto rest = std::span(table.values).subspan(table.width);
  const bool are_small =
      std::ranges::all_of(rest, [](double value) { return std::abs(value) < 1; });
  // Some small kernels do start 0 1 2, as Sobel's for a diagonal does.
  const bool is_integer_square =
      std::ranges::all_of(rest, is_whole) && table.width == table.height && table.width < 6;
  if (first_row_of(where).find('.') != npos || is_integer_square || !(first == 0 || are_small))
    return;
  fail_at(where.text, where.body,
          "the first row may number the columns: pass it with " +
              skip_past(where.text, where.body) + ", or keep it with --skip 0");
}

void refuse_stray_numbers(const TableText& where, const Grid& taps, const ReadOptions& options) {
  refuse_title_numbers(where, taps);
  if (!options.decimal) refuse_other_radix(where);
  if (!options.skip) refuse_leading_values(where, taps);
}

}  // namespace ff
