// Tells a kernel from a 1D filter with an index or a time beside it.
#pragma once

#include <string_view>

#include "target/read/file_taps.h"

namespace ff {

struct ColumnNames {
  std::string_view line;       // the one above the table, which may be a mere title
  bool unnamed_index = false;  // the header is known to leave the first column without a name
};

Grid without_index(Grid table, const ColumnNames& names, const ReadOptions& options);

}  // namespace ff
