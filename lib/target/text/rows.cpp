#include "target/text/rows.h"

#include <algorithm>

#include "base/error.h"
#include "target/text/clean.h"
#include "target/text/numbers.h"

namespace ff {

void Rows::end_row(std::size_t line) {
  const std::size_t width = values.size() - ended_;
  if (width == 0) return;
  ended_ = values.size();
  if (++count_ == 1) width_ = width;
  if (width == width_ || is_ragged()) return;
  odd_row_ = count_;
  odd_width_ = width;
  odd_line_ = line;
}

bool Rows::looks_wrapped() const { return odd_row_ == count_ && odd_width_ < width_; }

Grid Rows::list() {
  const int size = int(values.size());
  return {size, 1, std::move(values)};
}

Grid Rows::matrix(const char* advice) {
  using std::to_string;
  if (is_ragged()) {
    throw Error("line " + to_string(odd_line_) + ": the row's length is " + to_string(odd_width_) +
                ", and the first row's " + to_string(width_) + advice);
  }
  return {int(width_), count_, std::move(values)};
}

Rows rows_in(std::string_view text, std::string_view part, const ReadOptions& options) {
  const bool decimal_commas = has_decimal_commas(part, options);
  Rows rows;
  for (std::size_t number = 1 + std::count(text.data(), part.data(), '\n'); !part.empty();
       ++number) {
    const std::string_view line = take_line(part);
    try {
      for (const auto word : split_words(line, decimal_commas)) append_number(word, rows.values);
    } catch (const Error& error) {
      fail_at(text, line, error.what());
    }
    rows.end_row(number);
  }
  return rows;
}

}  // namespace ff
