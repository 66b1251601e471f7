// Numbers in rows, before it is known whether they are a list or a matrix.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "target/read/file_taps.h"

namespace ff {

class Rows {
 public:
  std::vector<double> values;

  // Ends a row, unless it has no values. `line` is for messages.
  void end_row(std::size_t line);

  int count() const { return count_; }
  bool is_ragged() const { return odd_line_ != 0; }
  // Whether only the last row differs, and is shorter: so a long list looks when it is wrapped.
  bool looks_wrapped() const;

  // Each takes the values. Ragged rows are no matrix; the Error then ends with `advice`.
  Grid list();
  Grid matrix(const char* advice = "");

 private:
  int count_ = 0, odd_row_ = 0;
  std::size_t ended_ = 0, width_ = 0, odd_width_ = 0, odd_line_ = 0;
};

// The lines of `part` of the text, which must hold nothing but numbers.
Rows rows_in(std::string_view text, std::string_view part, const ReadOptions& options);

}  // namespace ff
