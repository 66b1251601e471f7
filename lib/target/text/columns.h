// Tells a kernel from a 1D filter with an index or a time beside it.
#pragma once

#include <string_view>

#include "target/read/file_taps.h"

namespace ff {

struct ColumnNames {
  std::string_view line;       // the one above the table, which may be a mere title
  bool unnamed_index = false;  // the header is known to leave the first column without a name
  bool had_notes = false;      // columns of words were beside the numbers
};

// Whether the column rises in even steps, allowing for times that were printed with few digits.
bool rises_evenly(const Grid& table, int column);

// Whether the header calls this column an index or a time.
bool names_an_index(std::string_view header, int column);

Grid without_index(Grid table, const ColumnNames& names, const ReadOptions& options);

}  // namespace ff
