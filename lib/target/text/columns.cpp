#include "target/text/columns.h"

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "target/text/clean.h"
#include "target/text/numbers.h"

namespace ff {
namespace {

bool counts_rows(const Grid& table, int column) {
  const double first = table.at(column, 0);
  return (first == 0 || first == 1) && table.at(column, 1) == first + 1 &&
         rises_evenly(table, column);
}

Grid without_column(const Grid& table, int column) {
  Grid rest{table.width - 1, table.height};
  for (std::size_t i = 0; i < table.values.size(); ++i) {
    if (int(i % table.width) != column) rest.values.push_back(table.values[i]);
  }
  return rest;
}

[[noreturn]] void ask(const Grid& table) {
  throw Error("the " + std::to_string(table.width) +
              " columns may be a kernel or not: give --dims 2, or pick the taps with --column");
}

Grid of_two_columns(Grid table, bool named, const ReadOptions& options) {
  const bool all_whole = std::ranges::all_of(table.values, is_whole);
  // A few rows rise evenly by chance.
  const int rows_needed = named || options.dims == 1                                     ? 2
                          : (counts_rows(table, 0) || table.at(0, 0) == 0) && !all_whole ? 3
                                                                                         : 5;
  if (table.height >= rows_needed) {
    if (rises_evenly(table, 0)) return without_column(table, 0);
    if ((counts_rows(table, 1) || table.at(1, 0) == 0) && rises_evenly(table, 1))
      return without_column(table, 1);
  }
  if (table.height > 2 || counts_rows(table, 0) || options.dims == 1) ask(table);
  return table;
}

}  // namespace

bool rises_evenly(const Grid& table, int column) {
  const double first = table.at(column, 0);
  const double step = (table.at(column, table.height - 1) - first) / (table.height - 1);
  constexpr int kLong = 16;  // a short column of taps could pass a loose test by chance
  const double slack = (table.height >= kLong ? 0.6 : 0.06) * step;
  for (int y = 0; y < table.height; ++y) {
    if (!(std::abs(table.at(column, y) - first - y * step) < slack)) return false;
  }
  return true;
}

bool names_an_index(std::string_view header, int column) {
  const auto words = split_words(header, false);
  if (words.size() < 2) return false;
  const std::string name = lowered(words[column].substr(0, words[column].find_first_of("([_ ")));
  return name.empty() || is_among(name, "i k n t idx index sample tap time");
}

Grid without_index(Grid table, const ColumnNames& names, const ReadOptions& options) {
  if (options.column) return table;
  const bool named = names_an_index(names.line, 0);
  if (table.width == 1) {
    const bool lost_values =
        names.had_notes || (named && names.line.find_first_of(",;") != std::string_view::npos);
    if (lost_values && table.height > 2 && rises_evenly(table, 0)) {
      throw Error("only the index column has values; if they are the taps, give --column 0");
    }
    return table;
  }
  if (names.unnamed_index) return without_column(table, 0);
  if (options.dims == 2) return table;
  if (table.height == 1) return named && table.width == 2 ? without_column(table, 0) : table;
  if (table.width == 2 && !named && names_an_index(names.line, 1) && table.height > 2 &&
      rises_evenly(table, 1) && !rises_evenly(table, 0)) {
    return without_column(table, 1);
  }
  if (table.width == 2) return of_two_columns(std::move(table), named, options);

  // A kernel's first column may rise evenly too, as Sobel's does.
  const bool is_square = table.width == table.height;
  const bool is_tall = table.height > 4 && table.height > table.width;
  const bool has_index = (rises_evenly(table, 0) && (named || is_tall)) ||
                         (counts_rows(table, 0) && !is_square && table.height > 2);
  if (has_index && table.width == 3 && rises_evenly(table, 1) && !rises_evenly(table, 2)) {
    return without_column(without_column(table, 0), 0);
  }
  if (has_index) ask(table);
  if (options.dims == 1) return {int(table.values.size()), 1, std::move(table.values)};
  return table;
}

}  // namespace ff
