// From a record's `target` object back to its taps.
#pragma once

#include "design/record.h"
#include "dsp/taps.h"

namespace ff {

// The taps alone, which is cheaper than load_target. They have the record's shape.
Grid target_taps(const Record& record);

// Throws an Error unless the taps are finite, within float32's range and not all zero.
void check_taps(const Grid& taps);

}  // namespace ff
