#include "target/text/notes.h"

#include <algorithm>

#include "base/error.h"
#include "target/text/characters.h"
#include "target/text/clean.h"
#include "target/text/doubts.h"
#include "target/text/numbers.h"

namespace ff {
namespace {

constexpr std::string_view kNoteNames = "note* comment* remark* label* desc* unit*";

// Unlike split_words, this keeps a cell of several words whole.
std::vector<std::string_view> delimited_cells(std::string_view line, char delimiter) {
  std::vector<std::string_view> found;
  bool is_quoted = false;
  for (std::size_t first = 0, at = 0; at <= line.size(); ++at) {
    if (at < line.size() && line[at] == '"') is_quoted = !is_quoted;
    if (at < line.size() && (is_quoted || line[at] != delimiter)) continue;
    found.push_back(line.substr(first, at - first));
    first = at + 1;
  }
  return found;
}

std::string_view cell_content(std::string_view cell) {
  cell = trimmed(cell);
  if (cell.size() < 2 || cell.front() != '"' || cell.back() != '"') return cell;
  return trimmed(cell.substr(1, cell.size() - 2));
}

struct Sheet {
  std::string_view header, body;
  char delimiter = 0;
};

// The body starts with the first line whose first cell is a number, or after a header that has
// notes first and taps later.
Sheet find_sheet(std::string_view text) {
  Sheet sheet;
  while (!text.empty()) {
    sheet.body = text;
    const std::string_view line = take_line(text);
    for (const char delimiter : {'\t', ';', ','}) {
      const auto row = delimited_cells(line, delimiter);
      if (mentions(row[0], kNoteNames) && mentions(line.substr(row[0].size()), kTapNames)) {
        return {line, text, delimiter};
      }
      if (!parse_number(cell_content(row[0]))) continue;
      if (row.size() > 1 || sheet.header.find(delimiter) != npos) sheet.delimiter = delimiter;
      if (sheet.delimiter != 0 || delimiter == ',') return sheet;
    }
    if (!trimmed(line).empty()) sheet.header = line;
  }
  return {};
}

// A flag for each column. One that has numbers too is notes only if its name says so.
std::vector<bool> note_columns(const Sheet& sheet) {
  const auto names = delimited_cells(sheet.header, sheet.delimiter);
  std::vector<bool> has_words, has_numbers;
  int rows = 0;
  for (std::string_view rest = sheet.body; !rest.empty();) {
    const auto row = delimited_cells(take_line(rest), sheet.delimiter);
    has_words.resize(std::max(has_words.size(), row.size()));
    has_numbers.resize(has_words.size());
    rows += row.size() == 1 && cell_content(row[0]).empty() ? 0 : 1;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string_view cell = cell_content(row[i]);
      if (!cell.empty() && !parse_number(cell)) has_words[i] = true;
      if (starts_like_number(cell.substr(0, cell.find(' ')))) has_numbers[i] = true;
    }
  }
  for (std::size_t i = 0; i < has_words.size(); ++i) {
    const bool is_named = i < names.size() && mentions(names[i], kNoteNames);
    has_words[i] = rows > 2 && has_words[i] && (is_named || (i > 0 && !has_numbers[i]));
  }
  return has_words;
}

}  // namespace

bool blank_notes(std::string& text, ReadOptions& options) {
  const Sheet sheet = find_sheet(text);
  if (sheet.delimiter == 0 || sheet.body.find_first_not_of("0123456789+-.eE,;\" \t\n") == npos) {
    return false;
  }
  const std::vector<bool> is_notes = note_columns(sheet);
  if (std::ranges::count(is_notes, true) == 0) return false;
  for (std::string_view rest : {sheet.header, sheet.body}) {
    while (!rest.empty()) {
      const auto row = delimited_cells(take_line(rest), sheet.delimiter);
      for (std::size_t i = 0; i < std::min(row.size(), is_notes.size()) && row.size() > 1; ++i) {
        if (is_notes[i]) blank(text, {row[i].data() - (i > 0 ? 1 : 0), row[i].size() + 1});
      }
    }
  }
  if (options.column && std::size_t(*options.column) < is_notes.size()) {
    if (is_notes[*options.column]) throw Error("that column holds words: leave out --column");
    *options.column -= int(std::count(is_notes.begin(), is_notes.begin() + *options.column, true));
  }
  return true;
}

}  // namespace ff
