#include "target/text/parts.h"

#include <algorithm>

#include "base/json.h"
#include "target/named/fields.h"
#include "target/text/characters.h"
#include "target/text/clean.h"
#include "target/text/numbers.h"

namespace ff {
namespace {

constexpr std::string_view kPartNames = "denominator right channel filter kernel slice stage phase";
constexpr std::string_view kPlaceNames = "x y dx dy i j row col column u v";

// The line above the values, which may be a comment, as NumPy writes a header.
std::string_view column_header(const TableText& where) {
  std::string_view header = trimmed(where.source.substr(0, where.body.data() - where.text.data()));
  header.remove_prefix(header.rfind('\n') + 1);
  header.remove_prefix(std::min(header.find_first_not_of("#%/ \t"), header.size()));
  return header;
}

// Blank lines or comments between two rows.
struct Gap {
  int rows_before;
  std::string_view lines, next_row;
};

std::vector<Gap> gaps_in(const TableText& where) {
  std::vector<Gap> gaps;
  int rows = 0;
  const char* gap_start = nullptr;
  for (std::string_view rest = where.body; !rest.empty();) {
    const std::string_view line = take_line(rest);
    if (trimmed(line).empty()) {
      if (gap_start == nullptr) gap_start = line.data();
      continue;
    }
    if (gap_start != nullptr) gaps.push_back({rows, {gap_start, line.data()}, line});
    gap_start = nullptr;
    ++rows;
  }
  return gaps;
}

}  // namespace

void refuse_named_columns(const TableText& where, const ReadOptions& options) {
  if (options.column) return;
  const std::string_view header = column_header(where);
  const std::string lower = lowered(header);
  const std::vector<std::string_view> names = split_words(lower, false);
  const auto has = [&](std::string_view name) { return std::ranges::count(names, name) > 0; };
  if (has("b0") && has("b1") && has("a1")) fail_at(where.source, header, kRecursionIsNoTaps);
  if (options.dims == 2 || names.size() != 3) return;
  if (is_among(names[0], kPlaceNames) && is_among(names[1], kPlaceNames)) {
    fail_at(where.source, header,
            in_quotes(header) + " may head a list of places and values, which must be saved as " +
                "a matrix; if the three columns are the kernel, give --dims 2");
  }
}

void refuse_several_parts(const TableText& where, const Grid& table, const ReadOptions& options) {
  if (options.skip) return;
  const std::string advice = ": save each in a file of its own, or read all as one with --skip 0";
  const std::vector<Gap> gaps = gaps_in(where);
  for (const Gap& gap : gaps) {
    if (mentions(with_comments(where, gap.lines), kPartNames))
      fail_at(where.text, gap.next_row, "the comment above may head a second filter" + advice);
  }
  const auto ends_square = [&](const Gap& gap) { return gap.rows_before % table.width == 0; };
  if (table.width > 2 && !gaps.empty() && int(gaps.size() + 1) * table.width == table.height &&
      std::ranges::all_of(gaps, ends_square)) {
    fail_at(where.text, gaps.front().next_row, "a second kernel may start here" + advice);
  }
}

}  // namespace ff
