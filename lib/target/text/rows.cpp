#include "target/text/rows.h"

#include "base/error.h"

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

}  // namespace ff
