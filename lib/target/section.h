// A run of a 1D target's taps, as a target of its own.
//
// Its object is the whole target's, with the run's `shape` and "section": {"first": F, "of": N}:
// the run starts at tap F of N.
#pragma once

#include "design/bounds.h"
#include "design/record.h"
#include "dsp/taps.h"

namespace ff {

bool is_section(const Record& record);

// Where the record's target lies in the whole one.
Span section_span(const Record& record);

// Target records, without the fields that describe a design or its floors. `span` counts from the
// start of the record's own target.
Record section_record(const Record& record, Span span);
Record whole_record(const Record& record);

// What target_taps gives for a section.
Grid section_taps(const Record& record);

}  // namespace ff
