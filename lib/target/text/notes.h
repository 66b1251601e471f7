// Columns of words beside a spreadsheet's numbers.
#pragma once

#include <string>

#include "target/read/file_taps.h"

namespace ff {

// Blanks them, and returns whether there were any. The `column` option then counts the others.
bool blank_notes(std::string& text, ReadOptions& options);

}  // namespace ff
