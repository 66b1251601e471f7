// Signs that a table holds something else than one list or matrix of taps. Each check throws an
// Error with the line, and the option that settles it if there is one.
#pragma once

#include "target/text/doubts.h"

namespace ff {

// A header that names the coefficients of biquads, or the coordinates of a list of points.
void refuse_named_columns(const TableText& where, const ReadOptions& options);

// A comment that heads a second filter, or a gap between two square kernels.
void refuse_several_parts(const TableText& where, const Grid& table, const ReadOptions& options);

}  // namespace ff
