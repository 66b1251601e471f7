#include "target/text/table.h"

#include <algorithm>
#include <utility>

#include "base/error.h"
#include "base/json.h"
#include "target/read/levels.h"
#include "target/text/characters.h"
#include "target/text/clean.h"
#include "target/text/columns.h"
#include "target/text/doubts.h"
#include "target/text/notes.h"
#include "target/text/numbers.h"
#include "target/text/parts.h"
#include "target/text/rows.h"

namespace ff {
namespace {

using Words = std::vector<std::string_view>;

// Without the empty cells of a table that does not start in the first column.
Words cells(std::string_view line, bool decimal_commas) {
  Words words = split_words(line, decimal_commas);
  words.erase(words.begin(), std::ranges::find_if_not(words, &std::string_view::empty));
  return words;
}

bool is_row(std::string_view line) {
  const Words words = cells(line, false);
  return !words.empty() &&
         std::ranges::all_of(words, [](auto word) { return word.empty() || is_number(word); });
}

// MATLAB prints a wide matrix in blocks, each under "Columns 8 through 14".
bool starts_block(std::string_view line) {
  const Words words = split_words(line, false);
  return words.size() > 1 && (words[0] == "Columns" || words[0] == "Column") &&
         starts_like_number(words[1]);
}

// MATLAB prints "1.0e-03 *" above values that it has scaled.
std::optional<double> common_factor(std::string_view line) {
  line = trimmed(line);
  return line.ends_with('*') ? parse_number(trimmed(line.substr(0, line.size() - 1)))
                             : std::nullopt;
}

struct Heading {
  std::vector<std::string_view> titles;
  std::string_view last_title, body;
  double factor = 1;
  bool unnamed_index = false;  // as pandas writes it
};

// pandas names columns 0, 1, 2 and leaves the index column's name empty.
bool numbers_columns(std::string_view line, std::string_view next) {
  const Words names = split_words(line, false), row = split_words(next, false);
  if (names.size() < 2 || !names[0].empty() || row.size() != names.size()) return false;
  for (std::size_t i = 1; i < names.size(); ++i) {
    if (parse_number(names[i]) != double(i - 1)) return false;
  }
  return row[0] == "0";
}

// Skipping it as a title would lose taps without a word.
bool may_be_broken_row(std::string_view title, std::string_view first_row) {
  const Words words = cells(title, false);
  const auto numbers = std::size_t(std::ranges::count_if(words, starts_like_number));
  if (words.empty() || starts_block(title)) return false;
  const bool as_wide = words.size() == cells(first_row, false).size() ||
                       cells(title, true).size() == cells(first_row, true).size();
  return 2 * numbers > words.size() || (as_wide && starts_like_number(words[0]));
}

// What follows "taps:" or "h =", if that is the first row. One whole number may be a count instead.
std::optional<std::string_view> after_label(std::string_view line) {
  const std::string label = lowered(take_name(line));
  if (!is_among(label, kTapNames) || !(take(line, ":") || take(line, "="))) return {};
  const Words words = cells(line, false);
  if (!is_row(line) || (words.size() == 1 && is_whole(parse_number(words[0]).value_or(0))))
    return {};
  return line;
}

Heading read_heading(std::string_view text, const ReadOptions& options) {
  Heading heading;
  std::string_view doubtful;
  bool has_rows = false;
  for (std::string_view rest = text; !rest.empty();) {
    heading.body = rest;
    std::string_view line = take_line(rest);
    if (const auto values = options.as_released ? std::nullopt : after_label(line)) {
      line = *values;
      heading.body = text.substr(line.data() - text.data());
    }
    if (numbers_columns(line, rest.substr(0, rest.find('\n')))) {
      heading.unnamed_index = true;
    } else if (const auto factor = common_factor(line)) {
      heading.factor = *factor;
    } else if (is_row(line)) {
      if (may_be_broken_row(heading.last_title, line)) doubtful = heading.last_title;
      if (doubtful.empty()) return heading;
      has_rows = true;
      break;
    } else if (!cells(line, false).empty()) {
      heading.last_title = line;
      if (!starts_block(line)) heading.titles.push_back(line);
      if (doubtful.empty() && may_be_broken_row(line, "")) doubtful = line;
    }
  }
  if (doubtful.empty())
    throw Error(options.skip ? "no numbers follow --skip"
                             : "there are no taps: no line holds only numbers");
  try {
    std::vector<double> values;
    for (const std::string_view word : cells(doubtful, false)) append_number(word, values);
  } catch (const Error& error) {
    const std::string advice =
        "; if the line is a title, pass it with " + skip_past(text, doubtful);
    fail_at(text, doubtful, error.what() + (has_rows ? advice : ""));
  }
  return heading;
}

Grid side_by_side(const std::vector<Grid>& blocks) {
  Grid whole{0, blocks.front().height};
  for (const Grid& block : blocks) {
    if (block.height != whole.height) throw Error("the blocks of columns differ in height");
    whole.width += block.width;
  }
  for (int y = 0; y < whole.height; ++y) {
    for (const Grid& block : blocks) {
      for (int x = 0; x < block.width; ++x) whole.values.push_back(block.at(x, y));
    }
  }
  return whole;
}

// "05" after a comma is the fraction of a number that the comma did not end.
void refuse_split_fraction(std::string_view line, std::string_view word) {
  const bool after_comma = word.data() > line.data() && word.data()[-1] == ',';
  if (after_comma && word.size() > 1 && word[0] == '0' &&
      word.find_first_not_of("0123456789") == npos) {
    throw Error("commas both split values and stand inside them: use semicolons between values");
  }
}

struct Body {
  Rows rows;
  std::vector<Grid> blocks;  // those before `rows`
  int trailing_commas = 0;
  bool last_has_comma = false;
};

Body read_body(std::string_view text, std::string_view lines, const ReadOptions& options) {
  const bool decimal_commas = has_decimal_commas(lines, options);
  Body body;
  std::size_t number = std::ranges::count(text.substr(0, text.size() - lines.size()), '\n');
  while (!lines.empty()) {
    const std::string_view line = trimmed(take_line(lines));
    ++number;
    if (line.starts_with("Column") && starts_block(line)) {
      body.blocks.push_back(std::exchange(body.rows, {}).matrix());
      continue;
    }
    if (line.starts_with("dtype:") || line.starts_with("Name:")) continue;  // under a pandas series
    const Words words = cells(line, decimal_commas);
    try {
      for (const std::string_view word : words) {
        if (!word.empty() && !options.decimal) refuse_split_fraction(line, word);
        append_number(word, body.rows.values);
      }
    } catch (const Error& error) {
      throw Error("line " + std::to_string(number) + ": " + error.what());
    }
    if (words.empty()) continue;
    body.rows.end_row(number);
    body.last_has_comma = line.ends_with(',');
    body.trailing_commas += body.last_has_comma ? 1 : 0;
  }
  return body;
}

}  // namespace

Grid read_table(std::string_view source, std::string text, ReadOptions options) {
  if (!options.as_released && trimmed(text).starts_with("GraphicEQ:"))
    throw Error("this is " + kLevelsAreNoTaps);
  const bool had_notes = !options.as_released && blank_notes(text, options);
  const Heading heading = read_heading(text, options);
  const TableText where{source, text, heading.body, heading.titles};
  if (!options.as_released) {
    refuse_named_levels(where, options);
    refuse_named_columns(where, options);
  }
  Body body = read_body(text, heading.body, options);
  Rows& rows = body.rows;
  // The inside of a C array: a comma ends each line but perhaps the last.
  const bool continued = body.trailing_commas - int(body.last_has_comma) == rows.count() - 1 &&
                         (rows.is_ragged() || !body.last_has_comma) && rows.count() > 1;
  const bool list_allowed = options.dims != 2 && !options.column;
  Grid table;
  if (!body.blocks.empty()) {
    body.blocks.push_back(rows.matrix());
    table = side_by_side(body.blocks);
  } else if (list_allowed && (continued || (options.dims == 1 && rows.is_ragged()))) {
    table = rows.list();
  } else {
    table =
        rows.matrix(list_allowed ? "; --dims 1 reads all as one list, and --skip passes first lines"
                                 : "; --skip passes first lines");
    if (!names_an_index(heading.last_title, 0)) refuse_levels(table, options);
    if (!options.as_released && !heading.unnamed_index) refuse_header_row(where, table, options);
    table = without_index(std::move(table), {heading.last_title, heading.unnamed_index, had_notes},
                          options);
  }
  if (!options.as_released && body.blocks.empty()) refuse_several_parts(where, table, options);
  // Here, since the option counts the columns of notes too.
  if (options.column) table = only_column(table, *options.column);
  if (!options.as_released) refuse_stray_numbers(where, table, options);
  for (double& value : table.values) value *= heading.factor;
  return table;
}

}  // namespace ff
